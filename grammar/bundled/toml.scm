; The colours and the outline of TOML.

(pair key: (key) @property)
[(table key: (key) @type) (array_table key: (key) @type)]
(key "." @punctuation)

[(table key: (key) @name) (array_table key: (key) @name)] @definition.section
(pair key: (key) @name) @definition.property

; Every line break is a token here, so only spaces and indentation change.
(array_table "]" @format.tight.before)
