print(string.format("%g %g %g %g %G", 1 / 3, 1e6, 100000, 1234567.5, 1e-10)) --> 0.333333 1e+06 100000 1.23457e+06 1E-10
print(string.format("%f %.2f %e %.3g %.f", "1.5", 2.675, 12345.678, 1234.5, 2.5)) --> 1.500000 2.67 1.234568e+04 1.23e+03 2
print(string.format("%d %i %03d %+d [%-3d] %x %X %o %c", 3.7, -3.7, 5, 5, 5, 255, 255, 8, 65)) --> 3 -3 005 +5 [5 ] ff FF 10 A
print(string.format("%s %s [%3s] %.2s 50%% %q", 0.1 + 0.2, "a", "ab", "abc", 'a"b')) --> 0.3 a [ ab] ab 50% "a\"b"
print(string.format("%f %g %+e %E", 1 / 0, -1 / 0, 1 / 0, 1 / 0)) --> inf -inf +inf INF
print(("ab"):rep(3), #("ab"):rep(-1), ("abc"):upper(), ("abc"):reverse(), string.len(0.1 + 0.2)) --> ababab 0 ABC cba 3
print(("abc"):byte(), ("abc"):byte(-1), ("abc"):byte(1, 2)) --> 97 99 97 98
print(("abc"):byte(2)) --> 98
print(("hello"):sub(2, -2), ("hello"):sub(-3), ("hello"):sub(0, 1), #("hello"):sub(9), ("hello"):sub(-9, 2)) --> ell llo h 0 he
print(("a.b"):find(".", 1, true)) --> 2 2
print(("abc"):find("b", -2)) --> 2 2
print(("abc"):find("z", 9, true)) --> nil
print(("abc"):find("", 2)) --> 2 1
print(("k=12"):find("(%a)=(%d+)")) --> 1 4 k 12
print(("abc"):match("%d")) --> nil
print(("x = 1e-3"):match("^(%w+)%s*=%s*(%S+)$")) --> x 1e-3
print(("f(a(b))c"):match("%b()"), ("hello"):match("()ll()")) --> (a(b)) 3 5
print(("a b"):gsub("%a", "<%0>")) --> <a> <b> 2
print(("$a $b"):gsub("%$(%a)", { a = 0.1 + 0.2 })) --> 0.3 $b 2
print(("1 2"):gsub("%d", function(d) return d / 3 end, 1)) --> 0.33333333333333 2 1
print(("aa"):gsub("a", "b", 0)) --> aa 0
print(("abc"):gsub("", "-")) --> -a-b-c- 4
print(("a"):gsub("a", "5%%")) --> 5% 1
do local word = ("a b"):gmatch("%a"); print(word(), word(), (word()), (word())) end --> a b nil nil
for k, v in ("a=1,b=2"):gmatch("(%a)=(%d)") do print(k, v) end --> a 1 --> b 2
print("a" < "b", "10" < "9", "\65\066", #"a\0b", [[a]]) --> true true AB 3 a
print(("abc"):byte(-9, 2)) --> 97 98
