; The layout of grammars.

((grammar) (#set! format.width 120))
