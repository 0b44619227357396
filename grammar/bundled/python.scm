; The names, the modules and the outline of Python.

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
((class name: (NAME) @local.definition.type arguments: (_)* @local.definition-value) @local.body (#set! local.hoist))
((parameters (_ name: (NAME) @local.definition.parameter)) (#set! local.hoist))
([
  (assign targets: (_) @local.definition value: (_) @local.definition-value)
  (delete targets: (_) @local.definition)
  (augmented_assign target: (_) @local.definition)
  (annotated_assign target: (_) @local.definition value: (_)? @local.definition-value)
  (for target: (_) @local.definition)
  (for_clause target: (_) @local.definition)
  (with_item target: (_) @local.definition)
  (except name: (NAME) @local.definition)
  (except_star name: (NAME) @local.definition)
  (capture_pattern name: (NAME) @local.definition)
  (as_pattern name: (NAME) @local.definition)
  (mapping_pattern rest: (NAME) @local.definition)
  (star_pattern name: (NAME) @local.definition)
] (#set! local.hoist))
((type_alias name: (NAME) @local.definition.type) (#set! local.hoist))
; A type parameter is seen from its signature and from its body, which no one scope here has. So it is never renamed.
((_ type_parameters: (_ name: (NAME) @local.definition.type @local.fixed)) (#set! local.hoist) (#set! local.scope "global"))
((named target: (NAME) @local.definition) (#set! local.hoist) (#set! local.scope "body"))
[(tuple items: (_) @local.part) (list items: (_) @local.part)]
[(starred value: (_) @local.part) (parenthesized inner: (_) @local.part)]

; A file exports all its names, those that it imports too. `import a.b` defines `a`.
((module) @local.export (#set! local.files "{}/__init__.py {}.py {}.pyi src/{}/__init__.py src/{}.py"))
([
  (import (alias !alias name: (dotted_name . (NAME) @local.import @local.definition.module)))
  (import (alias name: (dotted_name) @local.import alias: (NAME) @local.definition.module))
  (import_from ["." "..."]* @local.import module: (_)? @local.import "import" [
    (alias !alias name: (NAME) @local.import-name @local.definition)
    (alias name: (NAME) @local.import-name alias: (NAME) @local.definition)
  ])
] (#set! local.hoist))
(alias !alias name: (dotted_name (NAME) @local.owner . (NAME) @local.member))
(alias !alias name: (dotted_name (NAME) @local.owner .))
; Which names `*` brings depends on `__all__`, which is worked out at run time.
((import_from ["." "..."]* @local.import module: (_)? @local.import "*" @local.import-all @local.export-all)
  (#set! local.dynamic))
([
  (assign targets: (name) @_all value: (_ items: (string . (STRING) @local.export .)))
  (augmented_assign target: (name) @_all value: (_ items: (string . (STRING) @local.export .)))
  (annotated_assign target: (name) @_all value: (_ items: (string . (STRING) @local.export .)))
] (#eq? @_all "__all__"))

((global names: (NAME) @local.inherit) (#set! local.scope "global"))
(nonlocal names: (NAME) @local.inherit)

((name) @local.reference (#set! local.dynamic))
(value_pattern . (NAME) @local.reference)
(class_pattern class: (dotted_name . (NAME) @local.reference))
(attribute value: (_) @local.owner name: (NAME) @local.member)
(value_pattern (NAME) @local.owner . (NAME) @local.member)
(class_pattern class: (dotted_name (NAME) @local.owner . (NAME) @local.member))

; An f-string is one token, whose names cannot be followed. Nor can those of keyword arguments.
((STRING) @local.fixed (#match? @local.fixed "^[rR]?[fF]"))
(TEMPLATE) @local.fixed @string
(keyword name: (NAME) @local.fixed.parameter @variable.parameter)
; A string can name what a module exports.
((call callee: (_) @_callee arguments: (positional (string (STRING) @local.fixed.export)))
  (#match? @_callee "^((get|set|has|del)attr|eval|exec|(.*\\.)?patch)$"))
((call callee: (attribute value: (name) @_all) arguments: (_) @local.fixed.export) (#eq? @_all "__all__"))
(module (function name: (NAME) @_name body: (_) @local.fixed.export) (#eq? @_name "__getattr__"))
((subscript value: (call callee: (name) @_callee) index: (string (STRING) @local.fixed.export))
  (#any-of? @_callee "globals" "vars"))
([(assign targets: (name) @_all value: (_) @local.fixed) (augmented_assign target: (name) @_all value: (_) @local.fixed)]
  (#eq? @_all "__all__") (#not-match? @local.fixed "^[\\[(]?([\\s,]|'\\w*'|\"\\w*\"|#.*)*[\\])]?$"))
(_ [annotation: (string (STRING) @local.fixed) returns: (string (STRING) @local.fixed)])
; To Python, a name that starts with `__` is special or private, and `*_` in a pattern binds nothing.
((NAME) @local.fixed (#match? @local.fixed "^__"))
(star_pattern name: (NAME) @local.fixed (#eq? @local.fixed "_"))

(decorator value: [(name) @function (call callee: (name) @function)])

(function name: (NAME) @name) @definition.function
(class name: (NAME) @name) @definition.class
(function name: (NAME) @name body: (block . (NEWLINE) . (INDENT) . (expression_statement (string) @doc))) @definition.function
(class name: (NAME) @name body: (block . (NEWLINE) . (INDENT) . (expression_statement (string) @doc))) @definition.class
(class body: (block (function name: (NAME) @name) @definition.method))
(type_alias name: (NAME) @name) @definition.type
(module (assign targets: (name) @name) @definition.variable)

; Layout

((module) (#set! format.width 88))

[(keyword "=" @format.tight) (keyword_pattern "=" @format.tight) (default_parameter !annotation "=" @format.tight)]
[(slice _ . ":" @format.tight.before) (slice ":" @format.tight.after . _)]
(import_from "from" @format.space.after "import" @format.space)
(except_star "*" @format.tight.before @format.space.after)
(_ "{" @format.tight.after @format.line.after (_) . "}" @format.tight.before @format.line.before)

; A broken list ends in a comma. A generator cannot, and a comma would make a tuple of what is only in parentheses.
[(list "]" @format.trailing) (dict "}" @format.trailing) (set "}" @format.trailing)]
[(function ")" @format.trailing) (import_from ")" @format.trailing) (tuple (_) (_) . ")" @format.trailing)]
(call arguments: (_) @_last . ")" @format.trailing (#not-match? @_last "\\bfor\\b"))
