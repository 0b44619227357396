; The names and the outline of Python.

[(function) (lambda)] @local.scope.body
((class) @local.scope.body (#set! local.members))
[(generator) (list_comprehension) (set_comprehension) (dict_comprehension)] @local.scope

; These are worked out before their function, class or comprehension is entered.
(function decorators: (_) @local.outside)
(function returns: (_) @local.outside)
(default_parameter default: (_) @local.outside)
(parameters (_ annotation: (_) @local.outside))
(class [decorators: (_) arguments: (_)] @local.outside)
(_ element: (_) . clauses: (for_clause iterable: (_) @local.outside))

; A name that is set anywhere in a scope is that scope's all through it.
((function name: (NAME) @local.definition.function @local.outside) (#set! local.hoist))
((class name: (NAME) @local.definition.type @local.outside) (#set! local.hoist))
((parameters (_ name: (NAME) @local.definition.parameter)) (#set! local.hoist))
([
  (assign targets: (_) @local.definition)
  (delete targets: (_) @local.definition)
  (augmented_assign target: (_) @local.definition)
  (annotated_assign target: (_) @local.definition)
  (for target: (_) @local.definition)
  (for_clause target: (_) @local.definition)
  (with_item target: (_) @local.definition)
  (except name: (NAME) @local.definition)
  (except_star name: (NAME) @local.definition)
  (capture_pattern name: (NAME) @local.definition)
  (as_pattern name: (NAME) @local.definition)
  (mapping_pattern rest: (NAME) @local.definition)
  (star_pattern name: (NAME) @local.definition)
  (alias alias: (NAME) @local.definition)
] (#set! local.hoist))
((named target: (NAME) @local.definition) (#set! local.hoist) (#set! local.scope "body"))
[(tuple items: (_) @local.part) (list items: (_) @local.part)]
[(starred value: (_) @local.part) (parenthesized inner: (_) @local.part)]

; An import without `as` also says what to import.
((alias !alias name: (dotted_name . (NAME) @local.definition.module @local.fixed)) (#set! local.hoist))
((alias !alias name: (NAME) @local.definition @local.fixed) (#set! local.hoist))

((global names: (NAME) @local.inherit) (#set! local.scope "global"))
(nonlocal names: (NAME) @local.inherit)

(name) @local.reference
(value_pattern . (NAME) @local.reference)
(class_pattern class: (dotted_name . (NAME) @local.reference))

; An f-string is one token, whose names cannot be followed. Nor can those of keyword arguments.
((STRING) @local.fixed (#match? @local.fixed "^[rR]?[fF]"))
(keyword name: (NAME) @local.fixed.parameter @variable.parameter)
; To Python, a name that starts with `__` is special or private, and `*_` in a pattern binds nothing.
((NAME) @local.fixed (#match? @local.fixed "^__"))
(star_pattern name: (NAME) @local.fixed (#eq? @local.fixed "_"))

(decorator value: [(name) @function (call callee: (name) @function)])

(function name: (NAME) @name) @definition.function
(class body: (block (function name: (NAME) @name) @definition.method))
(class name: (NAME) @name) @definition.class
(module (assign targets: (name) @name) @definition.variable)
