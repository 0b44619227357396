; What editors need beyond the grammar. Each pattern is a piece of a tree, and each `@name` says what a part of it is.
; Try a pattern with `felys query PATTERN FILE`.

; A `let` defines its name, which can be used once its value has ended.
(let name: (NAME) @local.definition value: (_) @local.definition-value)

; A variable stands for the nearest definition before it. To keep definitions inside a node, make that a `@local.scope`.
(variable name: (NAME) @local.reference)

; The outline lists each `let`.
(let name: (NAME) @name) @definition.variable

; Colours are guessed, unless a pattern gives one.
"print" @function

; `felys fmt` guesses the layout too. A pattern such as `(product op: _ @format.tight)` would adjust it.
