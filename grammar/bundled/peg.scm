; The layout of grammars.

((grammar) (#set! format.width 120))

; Spaces

[(rule ";" @format.space.before) (lexeme ";" @format.space.before)]
[(field "=" @format.tight) (capture "=" @format.tight) (count "{" @format.tight) (count "," @format.tight)]
(count "}" @format.tight.before)
[(condition op: _ @format.tight.after) (lookahead op: _ @format.tight.after) (repetition op: _ @format.tight.before)]
[(separated op: _ @format.space) (rule "->" @format.space) (lexeme "->" @format.space)]
(separated trailing: _ @format.tight.before @format.space.after)
[(rule "=" @format.space) (shortest ")" . "(" @format.space.before)]
((alternative "#" @format.space.before) (#set! format.spaces 2))
(rule ":" . (alternative "#" @format.space.before) (alternative))
(rule ":" . (alternative) (alternative "#" @format.space.before))
(alternative "#" @format.tight.after)
((alternative action: (_) @format.space.before) (#set! format.spaces 2))
(argument (_) @format.space.after . (literal))
(argument (literal) @format.space.after . (_))

; Declarations

(_ ")" . ["peg" "rex"] @format.space.before @format.keep.before)
(rule name: (_) @format.group ":" @format.line.after . _+ @format.indent . ";" @format.group)
(lexeme name: (_) @format.group ":" @format.line.after . _+ @format.indent . ";" @format.group)
(rule ":" . alternatives: (_) @format.group ";" @format.group)
(rule "/" @format.space @format.line.before)

; Items fill their lines, and keep the breaks that their author chose.

[(alternative) (sequence) (concatenation)] @format.fill
(alternative _ . items: (_) @format.space.before @format.line.before @format.keep.before)
(sequence _ . items: (_) @format.space.before @format.line.before @format.keep.before)
(concatenation _ . parts: (_) @format.space.before @format.line.before @format.keep.before)
[(alternative . items: (_) . _+ @format.indent) (alternative ")" . _+ @format.indent)]
[(sequence . _ _+ @format.indent) (concatenation . _ _+ @format.indent)]

; A choice that starts with its `/` or `|` has one alternative a line.

(rule ":" . "/" @format.break.before @format.indent ";" @format.break.before @format.indent)
(rule ":" . "/" "/" @format.break.before)
(lexeme ":" . (union . "|") @format.indent ";" @format.break.before @format.indent)
[(choice . "/" "/" @format.break.before) (union . "|" "|" @format.break.before)]
[(choice "/" @format.space.after) (union "|" @format.space.after)]

; In parentheses, such a choice opens on the line before.

(concatenation _ . (group (union . "|")) @format.space.before @format.hug)
(lexeme pattern: (concatenation (group (union . "|")) .) @format.hug)
