; The layout of JSON.

((object) (#set! format.indent 2))

; An object stays open if its first member is on a line of its own.
(object "{" @format.keep.after . (member))

; Numbers fill their lines, and a table has one row a line.
(array . (number)+ .) @format.fill
(array "[" @format.break.after . (object (_) (_)) . (object (_) (_))+ .)
(array "[" @format.break.after . (array (_) (_)) . (array (_) (_))+ .)
