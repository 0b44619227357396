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
