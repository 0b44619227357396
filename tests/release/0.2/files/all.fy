// Keeps a shop's stock, and reports what needs ordering.

group Item(name, price, count);

impl Item {
    fn worth(self) { self.price * self.count }

    fn is_low(self, threshold) {
        self.count < threshold and not std::text::starts_with(self.name, "old ")
    }
}

fn report(stock, threshold) {
    (total, low) = (0.0, []);
    for item in stock {
        total += item.worth();
        if item.count == 0 {
            std::io::print("sold out:\t", item.name);
        } else if item.is_low(threshold) {
            low = low + [item];
        }
    }
    (total, low)
}

fn main(args) {
    stock = [Item("tea", 3.5, 12), Item("caf\u{e9}", 8.25, 2), Item("old map", 40, 0),];
    (total, low) = report(stock, if args.length > 1 { args[1] } else { 5 });
    while low.length > 0 { std::io::print("order", low.pop().name); }
    return total;
}

x;
fn f() {}
y;
fn main(self, b,) { self }
group Unit();
group Point(x, y,);
impl Point { fn a() {} fn b() {} }
impl Unit {}
a = 1; a += 1; a -= 1; a *= 1; a /= 1; a %= 1;
(a, _, (b, c,)) = x;
_ = x;
;;
loop {};
if a {} (b, c) = d;
{} [a]; {} -a;
{ a } * b;
if a { b } else if c {} else {}
x = if a { b } else c + d;
x = [while a {}, for (k, _) in m {}, loop {}, {}];
loop { break; break 1 + 2; continue; return; return a }
größe = _1 + 变量;
