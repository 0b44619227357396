grammar G;
options { caseInsensitive = true; }
tokens { EXTRA }
@header { import x; }
/** The start. */
file : (items+=statement)* EOF ;
statement returns [int n] : ID '=' e ';' # assign | 'if' e statement ('else' statement)? # if | {ok()}? ~(';' | ID) .*? ';' # other ;
e : <assoc=right> e '^' e | '-' e | lhs=e op=('*' | '/') rhs=e | e '(' (e (',' e)*)? ')' | ID | N { n++; } | ;
ID : [a-z_\p{L}] [a-z0-9]* ;
N : D+ ('.' D*)? ;
fragment D : '0'..'9' ;
WS : [ \t\r\n]+ -> skip ; // blanks
