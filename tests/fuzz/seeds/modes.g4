lexer grammar G;
channels { NOTES }
OPEN : '<' -> pushMode(TAG) ;
NOTE : '/*' (NOTE | .)*? '*/' -> channel(NOTES) ;
TEXT : ~[<\u0000]+ ;
mode TAG;
CLOSE : '>' -> popMode ;
QUOTE : '"' -> more, mode(DEFAULT_MODE) ;
NAME : ('a' | '\u{1F600}')+ EOF? -> type(TEXT) ;
