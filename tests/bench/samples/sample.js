function tally(orders, options = {}) {
    const totals = new Map(), { limit = 10, currency = "EUR" } = options;
    for (const order of orders) {
        if (!/^[A-Z]{2}-\d+$/.test(order.id) || order.items.length === 0) {
            continue;
        }
        const sum = order.items.reduce((sum, item) => sum + item.price * item.count, 0) / 100;
        totals.set(order.customer, (totals.get(order.customer) ?? 0) + sum);
    }
    /* The largest come first. */
    const sorted = [...totals].sort(([, left], [, right]) => right - left);
    return sorted.slice(0, limit).map(function ([customer, sum], index) {
        return { rank: index + 1, label: `${customer.name}: ${sum.toFixed(2)} ${currency}` };
    });
}
