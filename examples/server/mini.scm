; Names in one file.
(function) @local.scope
((function name: (NAME) @local.definition.function @local.outside) (#set! local.hoist))
(parameter name: (NAME) @local.definition.parameter)
[(variable) @local.reference (path . (NAME) @local.reference)]

; Names across files. The name of an import is also its path, and stands for that file.
(use module: (NAME) @local.import @local.definition.module)
(function "pub" name: (NAME) @local.export)
(path module: (NAME) @local.owner name: (NAME) @local.member)

; The outline, and a colour.
(function name: (NAME) @name) @definition.function
(type) @type
