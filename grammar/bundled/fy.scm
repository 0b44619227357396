; The names and the outline of the `.fy` language.

[(function) (block) (for)] @local.scope
((impl) @local.scope (#set! local.members))

((function name: (NAME) @local.definition.function) (#set! local.scope "parent") (#set! local.hoist))
((group name: (NAME) @local.definition.type) (#set! local.hoist))
(function parameters: (NAME) @local.definition.parameter)

; The first assignment to a name defines it.
((assign target: [(binding) (tuple_pattern)] @local.definition op: "=" value: (_) @local.definition-value) (#set! local.implicit))
(for pattern: [(binding) (tuple_pattern)] @local.definition iterable: (_) @local.definition-value)
(tuple_pattern items: [(binding) (tuple_pattern)] @local.part)

(binding) @local.reference
(path . (NAME) @local.reference)
(impl name: (NAME) @local.reference @local.outside)

(group fields: (NAME) @property)

(function name: (NAME) @name) @definition.function
(impl functions: (function name: (NAME) @name) @definition.method)
(group name: (NAME) @name) @definition.struct
(impl name: (NAME) @name) @definition.module

; A list that is broken has a comma after its last item.
[(function ")" @format.trailing) (group ")" @format.trailing) (list "]" @format.trailing)]
; After a block, the comma decides whether `(a,)` is a call or the next statement.
(call callee: [(path) (field) (index) (call) (parenthesized)] ")" @format.trailing)
