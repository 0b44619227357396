//! Cycles and fixed points over the graph of calls. Nothing here recurses, as a chain of rules may be long.

/// The strongly connected components of a graph, by Tarjan's algorithm.
pub struct Components {
    /// The component of each vertex.
    pub of: Vec<usize>,
    /// Whether each vertex lies on a cycle.
    pub cyclic: Vec<bool>,
    /// Every vertex after those it reaches, cycles aside.
    pub order: Vec<usize>,
}

impl Components {
    /// Finds the components, given each vertex's successors.
    pub fn new(edges: &[Vec<usize>]) -> Self {
        const UNSET: usize = usize::MAX;
        let count = edges.len();
        let mut found = Self { of: vec![UNSET; count], cyclic: vec![false; count], order: Vec::new() };
        // A vertex's number is its index in `open`, which is enough to compare those still in it.
        let (mut number, mut lowest) = (vec![UNSET; count], vec![UNSET; count]);
        let mut open = Vec::new();
        for root in 0..count {
            let mut path = if number[root] == UNSET { vec![(root, 0)] } else { continue };
            while let Some((vertex, edge)) = path.pop() {
                if number[vertex] == UNSET {
                    (number[vertex], lowest[vertex]) = (open.len(), open.len());
                    open.push(vertex);
                }
                match edges[vertex].get(edge) {
                    Some(&next) if number[next] == UNSET => path.extend([(vertex, edge), (next, 0)]),
                    Some(&next) => {
                        if found.of[next] == UNSET {
                            lowest[vertex] = lowest[vertex].min(lowest[next]);
                            found.cyclic[vertex] = true;
                        }
                        path.push((vertex, edge + 1));
                    }
                    None if lowest[vertex] == number[vertex] => {
                        for member in open.drain(number[vertex]..).rev() {
                            found.of[member] = vertex;
                            found.order.push(member);
                        }
                    }
                    None => {}
                }
            }
        }
        found
    }

    /// The least fixed point of `evaluate`, which computes a vertex's value from its successors' values.
    pub fn solve<T: Clone + PartialEq>(edges: &[Vec<usize>], bottom: T, evaluate: impl Fn(usize, &[T]) -> T) -> Vec<T> {
        let mut users = vec![Vec::new(); edges.len()];
        for (vertex, successors) in edges.iter().enumerate() {
            successors.iter().for_each(|&next| users[next].push(vertex));
        }
        let mut values = vec![bottom; edges.len()];
        let mut queue = std::collections::VecDeque::from(Self::new(edges).order);
        let mut queued = vec![true; edges.len()];
        while let Some(vertex) = queue.pop_front() {
            queued[vertex] = false;
            let value = evaluate(vertex, &values);
            if value != values[vertex] {
                values[vertex] = value;
                queue.extend(users[vertex].iter().filter(|&&user| !std::mem::replace(&mut queued[user], true)));
            }
        }
        values
    }
}
