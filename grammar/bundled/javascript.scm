; The names, the modules and the outline of JavaScript.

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
] (#set! local.hoist))
[(array_pattern elements: (_) @local.part) (object_pattern properties: (_) @local.part)]
[(pair_pattern value: (_) @local.part) (default target: (_) @local.part) (rest target: (_) @local.part)]

(name) @local.reference
(member object: (_) @local.owner property: (_) @local.member)

; Only a relative path is followed. Any other is a package's, or means what a tool's settings say.
((_ source: (STRING) @local.import) (#set! local.files "{} {}.js {}.mjs {}.cjs {}/index.js"))
((_ source: (STRING) @local.external) (#not-match? @local.external "^.[.]"))
([
  (import namespace: (name) @local.definition.module source: (STRING) @local.import)
  (import
    (import_specifier !imported local: (name) @local.definition @local.import-name) source: (STRING) @local.import)
  (import
    (import_specifier imported: (_) @local.import-name local: (name) @local.definition) source: (STRING) @local.import)
] (#set! local.hoist))
((import default: (name) @local.definition source: (STRING) @local.import)
  (#set! local.hoist) (#set! local.import-name "default"))

(export declaration: (_) @local.export)
(export !source (export_specifier local: (NAME) @local.export exported: (_)? @local.export-name))
(export (export_specifier !exported local: (_) @local.import-name @local.export) source: (STRING) @local.import)
(export
  (export_specifier local: (_) @local.import-name exported: (_) @local.export-name) source: (STRING) @local.import)
(export_all !exported "*" @local.export-all source: (STRING) @local.import)
(export_all exported: (_) @local.export-name source: (STRING) @local.import)
(export_default "default" @local.export-name
  [declaration: (_ name: (name) @local.export) value: (name) @local.export]?)

; What is done with a module that is loaded at run time cannot be followed.
((import_call source: (_) @local.import) (#set! local.dynamic))
((call callee: (name) @_require arguments: (_) @local.import) (#eq? @_require "require") (#set! local.dynamic))
((call callee: (name) @_require arguments: (_) @local.external)
  (#eq? @_require "require") (#not-match? @local.external "^['\"][.]"))
((import_call source: (_) @local.external) (#not-match? @local.external "^['\"][.]"))

((labeled label: (name) @local.definition.label) (#set! local.namespace "label"))
([(break label: (name) @local.reference) (continue label: (name) @local.reference)] (#set! local.namespace "label"))

; In `{ a }` the name is also a key.
(shorthand value: (name) @local.fixed)
(shorthand_pattern value: [(name) @local.fixed (default target: (name) @local.fixed)])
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

; Layout

((program) (#set! format.indent 2))

; An object stays open if its first property is on a line of its own.
(object "{" @format.keep.after . (_))
(array . (number)+ .) @format.fill

; A broken list ends in a comma.
[(object "}" @format.trailing) (array "]" @format.trailing) (call ")" @format.trailing) (new ")" @format.trailing)]

(_ "function" @format.space.after . "(")
(_ ["function" "yield"] . "*" @format.tight.before @format.space.after)
