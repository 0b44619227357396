; The names and the outline of Lua.

; The condition of `until` sees the locals of its body, so that body is no scope of its own.
[(function_body) (numeric_for) (generic_for) (repeat) (while) (do) (elseif) (else)] @local.scope
(if body: (block) @local.scope)

; In `local x = x` the second `x` is an earlier one.
(local variables: (local_variable name: (NAME) @local.definition) values: (_)* @local.definition-value)
(local_function name: (NAME) @local.definition.function)
(function_body parameters: (NAME) @local.definition.parameter)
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

((label name: (NAME) @local.definition.label) (#set! local.namespace "label") (#set! local.hoist))
((goto label: (NAME) @local.reference) (#set! local.namespace "label"))

(named_entry name: (NAME) @property)
(local_variable attribute: (NAME) @keyword)

(local_function name: (NAME) @name) @definition.function
(function name: (function_name) @name) @definition.function
(function name: (function_name method: (NAME)) @name) @definition.method
(chunk (block (local (local_variable name: (NAME) @name) @definition.variable)))
