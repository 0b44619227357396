; The names and the outline of JavaScript.

[(function_declaration) (function) (arrow_function) (method) (getter) (setter) (static_block)] @local.scope.function
[(function_body) (block) (for) (for_in) (for_of) (switch) (catch) (class)] @local.scope

; These are worked out before their scope is entered.
(switch test: (_) @local.outside)
[(method key: (_) @local.outside) (getter key: (_) @local.outside) (setter key: (_) @local.outside)]

; A name is seen all through its scope. That of `var` is the function, and that of the others their block.
((declarator target: (_) @local.definition) (#set! local.hoist))
((variable_declaration kind: "var" declarators: (declarator target: (_) @local.definition))
  (#set! local.hoist) (#set! local.scope "function"))
((function_declaration name: (name) @local.definition.function @local.outside) (#set! local.hoist))
((function_body body: (function_declaration name: (name) @local.definition.function))
  (#set! local.hoist) (#set! local.scope "function"))
([
  (function name: (name) @local.definition.function)
  (class_declaration name: (name) @local.definition.type)
  (class name: (name) @local.definition.type)
  (_ parameters: (_) @local.definition.parameter)
  (catch parameter: (_) @local.definition)
  (import default: (name) @local.definition)
  (import namespace: (name) @local.definition.module)
  (import_specifier local: (name) @local.definition)
] (#set! local.hoist))
[(array_pattern elements: (_) @local.part) (object_pattern properties: (_) @local.part)]
[(pair_pattern value: (_) @local.part) (default target: (_) @local.part) (rest target: (_) @local.part)]

(name) @local.reference
(export specifiers: (export_specifier local: (NAME) @local.reference) !source)

((labeled label: (name) @local.definition.label) (#set! local.namespace "label"))
([(break label: (name) @local.reference) (continue label: (name) @local.reference)] (#set! local.namespace "label"))

; In `{ a }` the name is also a key, and in `import { a }` it also says what to import.
(shorthand value: (name) @local.fixed)
(shorthand_pattern value: [(name) @local.fixed (default target: (name) @local.fixed)])
(import_specifier !imported local: (name) @local.fixed)
((name) @local.fixed (#eq? @local.fixed "arguments"))

[(TEXT) (TAGGED_TEXT) "`"] @string
(template [(SUBSTITUTION) "}"] @operator)
(method key: [(NAME) (PRIVATE_NAME) (RESERVED_WORD)] @method)
(PRIVATE_NAME) @property

(function_declaration name: (name) @name) @definition.function
(class_declaration name: (name) @name) @definition.class
[(method key: (_) @name) (getter key: (_) @name) (setter key: (_) @name)] @definition.method
(field key: (_) @name) @definition.field
(program (variable_declaration (declarator target: (name) @name) @definition.variable))
(export (variable_declaration (declarator target: (name) @name) @definition.variable))
(declarator target: (name) @name value: [(function) (arrow_function)]) @definition.function
