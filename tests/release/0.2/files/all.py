# only a comment
a; b;

  # c
   
c
if a:
  b
# c

      # d
  if e:
   f
g
if a:
	b
	if c:
	  d
	e
if a:
  b
  
if a:
  b = (1,
2, [

      # c
{3:
4}])
  c
if a:
  b = 1 + \
2
  c
a \

b
é = _1 + 变量 + match + case + _ + print
0, 00, 0_0, 1_000, 0xF_f, 0X_1, 0o17, 0O_7, 0b1_0, 0B1
1., .5, 1.5e-3, 1E+5, 1_0.0_1e1_0, 09.5, 09e1, 1.e1, 1j, 09J, .5e1j, 1..real, 1 .real
1if 2else 3, [0x1for a in b], 1or 2and 3, 1in a, 1is 2, 1not in a, 00or 1
'', "", 'a"', "a'", 'é' "b" u'c' R'd' f'{e}' Rf'{f}' fR"g"
'''''', '''a'b''c
''', """"a" ""b
\""""
'\n\q\777\x41\u00e9\U0010FFFF\N{DIGIT ONE}\'\\', 'a\
b'
r'\x\'\N', r'a\
b', rb'\x', b'\u\N\xff' Br"a" b'''
'''
f'{a!r:>{b}} {{c}} {d["e"]} {f=}'
a or b and not c < d | e ^ f & g << h + i * -j ** k
~a ** b @ c - d >> e & f ^ g | h is not i and j or k or (l or m)
a == b != c <= d >= e > f in g not in h is i
a / b // c % d, a ** b ** c, a ** -b * +c, not not a, - - a
await a.b(c) ** await d, -await e
a if b else c if d else lambda: e if f else g
(a := 1), [b := 2, c], {d := 3}, f(e := 4), g[h := 5]
if a := b: pass
(), (a), (a,), (a, *b), (*a,), [], [a], [*a, b,], ..., None, True
{}, {a}, {*a, b,}, {a: b}, {**a, b: c,}
*a, b
*a
(a for b in c), [a async for b, in c if d if e for f.g in h], {a for b in c}, {a: b for c in d}
a[b], a[:], a[::], a[b:c:d], a[b:, :c, ::d,], a[*b], a[*b or c, d]
yield
yield a, *b
yield from a
a = yield
a += yield b
(yield)
f((yield from a))
f(), f(a,), f(a, *b, c, d=1, *e, f=2, **g, h=3, **i,), f(*a or b), f(a for b in c)
def f(): pass
def f(a, b: c, d=1, /, e: f = 2, *g: h, i, j=3, k, **l: m,) -> n: pass
def f(a, /): pass
def f(a, /, b, c=1,): pass
def f(a=1, /): pass
def f(*, a): pass
def f(*a: *b): pass
lambda: a, lambda a, /, b=1, *c, d, **e,: f, lambda *, a=lambda: b: c, lambda *a,: b
a = b.c = d[e] = f().g = (h).i = 'j'[k] = l
a, = (b) = (c, *d) = [e, [f]] = () = [] = *g, h = *i = *j, k
a += 1; b.c -= 1, 2; d[e] *= 1; ((f)) @= 1; a /= 1; a //= 1; a %= 1
a **= 1; a &= 1; a |= 1; a ^= 1; a <<= 1; a >>= 1
a: b; a.b: c = 1, 2; a[b]: c = yield; (a): b; (a.b): c; (a + b).c: d
del a, b.c, d[e], (f), (g, [h]), (),
pass; break; continue; return; return a, *b; global a, b; nonlocal c
raise; raise a; raise a from b; assert a; assert a, b
import a, b.c as d; from a.b import c as d, e; from . import (a, b as c,); from ....a import *
if a: b
elif c: d
elif e:
  f
else: g; h
while a: b
else: c
for a, *b in *c, d: e
else: f
async for a.b in c: d
with a, b as c, d as (e, f), g as h.i: pass
with (a as b, c,): pass
async with (a, b): pass
with (a, b) as c, (d).e: pass
with (): pass
with (yield): pass
try: a
except b: c
except (d, e) as f: g
except: h
else: i
finally: j
try: a
finally: b
try: a
except* b: c
except *d as e: f
@a
@b.c(d)[e]

@f := g
async def h(): pass
@i
class j: pass
class a(): pass
class a(b, *c, d=e, **f,): pass
match(a); match[a]: b; match = case; match -a; match *a
match a, *b:
  case c, *_: pass
  case *c, if d := e: pass
match (a):
  case 1 | -1.5 | 1+2j | -1-2j | -2j | 'a' 'b' | b'c' | None | True: pass
match -a:
  case b.c | (d) | () | (e,) | [] | [f, *g] | _ as h:
    pass
match a:
  case {} | {1: b, c.d: e, **f,} | {**g}: pass
match a:
  case b() | c.d(e, f as g, h=i, j=k | l,) | m(n=o): pass
match match:
  case case: match
