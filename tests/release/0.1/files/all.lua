do -- a
--
x = 1 --
end
do --[[ a
b ]] x = 1
end
do --[==[ ]] ]=] ]===]
]==] x = 1
end
do --[= not long
x = 1
end
do --[ [ not long
end
do ---[[ not long
x = 1
end
do x = 3, 345, 0xff, 0XBEBADA, 007
end
do x = 3., .5, 3.0, 314.16e-2, 0.31416E1, 34e+1, 1.e1
end
do x = 0x0.1E, 0xA23p-4, 0X1.921FB54442D18P+1, 0x.8, 0x1.p1
end
do x = 0x1e+5
end
do x = 1 .. 2
end
do x = '', "", 'a"b', "a'b", "é"
end
do x = "\a\b\f\n\r\t\v\\\"\'"
end
do x = "a\
b"
end
do x = "a\z  
   
 b\z"
end
do x = "\x41\0\65\065\255\2551\1a\12\12"
end
do x = "\u{0}\u{7FFFFFFF}\u{00000000041}"
end
do x = [[]], [[a
b]], [=[]]]=], [==[]=]]==]
end
do x = t[ [[k]] ]
end
do _, _G1, End, goto_ = nil
end
do x = a or b and c < d | e ~ f & g << h .. i + j * -k ^ l
end
do x = a ~= b == c <= d >= e > f >> g - h / i // j % k
end
do x = not not - - # ~ a ^ - b
end
do f() f{} f"" f[[]] a.b:c() a[1](2)(3) f(...)
end
do (f)() ("a"):rep(2)
end
do a, b.c, d[1], f().x, (g)[2], h:i().j = 1, 2
end
do a = b
(f)()
end
do x = {}, {1}, {1,}, {1;}, {a = 1, [2] = 3; a == 1, f(), ...}
end
do function a() end function a.b.c:d(e, f, ...) end local function g(...) end
end
do x = function(a) return end
end
do ;;; do ; end
end
do local a local b, c = 1 local d <const>, e <close> = 1, nil
end
do if a then elseif b then elseif c then else end
end
do while a do break f() end repeat local a until a
end
do for i = 1, 2 do end for i = 1, 2, 3 do end for k, v in a, b do end
end
do ::top:: goto top
end
do return
end
do do return; end return 1, 2;
end
