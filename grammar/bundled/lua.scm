; The names and the outline of Lua.

; The condition of `until` sees the locals of its body, so that body is no scope of its own.
[(function_body) (numeric_for) (generic_for) (repeat) (while) (do) (elseif) (else)] @local.scope
(if body: (block) @local.scope)

; In `local x = x` the second `x` is an earlier one.
(local variables: (local_variable name: (NAME) @local.definition) values: (_)* @local.definition-value)
(local_function name: (NAME) @local.definition.function)
(function_body parameters: (NAME) @local.definition.parameter)
(function_body vararg_table: (NAME) @local.definition.parameter)
(numeric_for name: (NAME) @local.definition (_) @local.definition-value . body: (block))
(generic_for names: (NAME) @local.definition values: (_)+ @local.definition-value)

; To set a name that is no local is to define a global.
((assign targets: (variable) @local.definition)
  (#set! local.implicit) (#set! local.scope "global") (#set! local.hoist))
((function_name . path: (NAME) @local.definition.function .)
  (#set! local.implicit) (#set! local.scope "global") (#set! local.hoist))

(variable) @local.reference
(function_name . path: (NAME) @local.reference)

; A method has a `self` that is not written, and `_ENV` holds the globals.
((NAME) @local.fixed (#any-of? @local.fixed "self" "_ENV"))

; A name that `global` declares hides a local one, which renaming does not follow.
[(global variables: (local_variable name: (NAME) @local.fixed)) (global_function name: (NAME) @local.fixed)]

((label name: (NAME) @local.definition.label) (#set! local.namespace "label") (#set! local.hoist))
((goto label: (NAME) @local.reference) (#set! local.namespace "label"))

(named_entry name: (NAME) @property)
(local_variable attribute: (NAME) @keyword)

(local_function name: (NAME) @name) @definition.function
(global_function name: (NAME) @name) @definition.function
(function name: (function_name) @name) @definition.function
(function name: (function_name method: (NAME)) @name) @definition.method
(chunk (block (local (local_variable name: (NAME) @name) @definition.variable)))

; Layout

(concat op: _ @format.space @format.line.before)
(label name: (_) @format.tight)
(function_name ":" @format.tight)
(_ "<" @format.space.before @format.tight.after . attribute: (_) . ">" @format.tight.before)
(global "*" @format.space.before)

; A table stays open if its first entry is on a line of its own.
(table "{" @format.keep.after . (_))
(table "}" @format.trailing)

arguments: [(table) (anonymous_function)] @format.hug

; A long header has its keywords on lines of their own.
(_ ["if" "elseif" "while"] @format.group condition: (_) @format.line @format.indent ["then" "do"] @format.group)
(generic_for "in" @format.line.after @format.group values: (_)+ @format.indent "do" @format.line.before @format.group)

; Values go below their `=`. A single one stays if it can break where it is, and would not fit below either.
(_ "=" @format.line.after values: (_)+ @format.indent)
(_ "=" . values: (_) @format.hug .)
(_ "=" @format.space.after . values: [(or) (and) (concat) (sum) (product) (comparison)] .)
[(named_entry "=" @format.space) (keyed_entry "=" @format.space)]
