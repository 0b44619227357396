//! Places a graph in columns from left to right.
//!
//! Each arrow is cut into one point a column, the middle one holding its label. The `layout` crate then
//! untangles the columns and lines their boxes up.

use layout::adt::dag::{DAG, NodeHandle};
use layout::core::base::Orientation;
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use layout::topo::optimizer::EdgeCrossOptimizer;
use layout::topo::placer::Placer;

/// The most states in a picture, arrows, and bends in those. Placing takes time cubic in the arrows.
pub const MAX_STATES: usize = 300;
pub const MAX_ARROWS: usize = 600;
pub const MAX_BENDS: usize = 3_000;
/// The crate's search for fewer crossings is cubic in a column's length, so it runs only up to this sum of cubes.
const MAX_UNTANGLING: usize = 10_000;
/// The free space around each box.
const HALO: Point = Point { x: 26.0, y: 10.0 };

/// An arrow between two different states, and the size of its label.
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Point,
}

/// Where everything goes.
pub struct Placement {
    pub states: Vec<Point>,
    pub routes: Vec<Route>,
}

/// The points between an arrow's two states, in its direction.
pub struct Route {
    pub bends: Vec<Point>,
    pub label: Point,
}

/// `None` if the graph is over a limit.
pub fn place(sizes: &[Point], start: usize, links: &[Link]) -> Option<Placement> {
    if sizes.len() > MAX_STATES || links.len() > MAX_ARROWS {
        return None;
    }
    let columns = columns(sizes.len(), start, links);
    let bends = |link: &Link| 2 * columns[link.from].abs_diff(columns[link.to]) - 1;
    if links.iter().map(bends).sum::<usize>() > MAX_BENDS {
        return None;
    }

    let mut graph = VisualGraph::new(Orientation::LeftToRight);
    graph.dag.set_validate(false);
    let states: Vec<NodeHandle> = sizes.iter().map(|&size| add(&mut graph, ShapeKind::None, size)).collect();
    let chain = |link: &Link| {
        // Labels go in the columns between those of states.
        let labelled = bends(link) / 4 * 2;
        let size = |index| if index == labelled { link.label } else { Point::splat(1.0) };
        let mut chain: Vec<_> =
            (0..bends(link)).map(|index| add(&mut graph, ShapeKind::Connector(None), size(index))).collect();
        let backward = columns[link.from] > columns[link.to];
        let (left, right) = if backward { (link.to, link.from) } else { (link.from, link.to) };
        let path = [&[states[left]], &chain[..], &[states[right]]].concat();
        path.windows(2).for_each(|pair| graph.dag.add_edge(pair[0], pair[1]));
        let label = chain[labelled];
        if backward {
            chain.reverse();
        }
        (chain, label)
    };
    let chains: Vec<(Vec<NodeHandle>, NodeHandle)> = links.iter().map(chain).collect();
    graph.dag.recompute_node_ranks();
    untangle(&mut graph.dag);
    Placer::new(&mut graph).layout(false);

    let centre = |node: &NodeHandle| graph.pos(*node).center();
    let routes = chains.iter().zip(links).map(|((chain, label), link)| {
        // An arrow runs level from one end of its box to the other.
        let onward = if columns[link.from] < columns[link.to] { 1.0 } else { -1.0 };
        let half = |node: &NodeHandle| Point::new(onward * graph.pos(*node).size(false).x / 2.0, 0.0);
        let bends = chain.iter().flat_map(|node| [centre(node).sub(half(node)), centre(node).add(half(node))]);
        Route { bends: bends.collect(), label: centre(label) }
    });
    Some(Placement { states: states.iter().map(centre).collect(), routes: routes.collect() })
}

fn add(graph: &mut VisualGraph, shape: ShapeKind, size: Point) -> NodeHandle {
    let mut element = Element::create(shape, StyleAttr::simple(), Orientation::LeftToRight, size);
    element.pos = Position::new(Point::zero(), size, Point::zero(), HALO);
    graph.add_node(element)
}

/// Each state's column: the longest way to it, once the arrows that close a cycle are turned around.
fn columns(count: usize, start: usize, links: &[Link]) -> Vec<usize> {
    fn visit(state: usize, links: &[Link], seen: &mut [bool], finished: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[state], true) {
            links.iter().filter(|link| link.from == state).for_each(|link| visit(link.to, links, seen, finished));
            finished.push(state);
        }
    }
    let (mut seen, mut finished) = (vec![false; count], Vec::new());
    [start].into_iter().chain(0..count).for_each(|state| visit(state, links, &mut seen, &mut finished));

    let mut columns: Vec<Option<usize>> = vec![None; count];
    for &state in finished.iter().rev() {
        let ends = links.iter().flat_map(|link| [(link.from, link.to), (link.to, link.from)]);
        let before = ends.filter(|&(_, end)| end == state).filter_map(|(other, _)| columns[other]).max();
        columns[state] = Some(before.map_or(0, |column| column + 1));
    }
    columns.into_iter().flatten().collect()
}

/// Orders each column by where its boxes' neighbours are, back and forth.
fn untangle(dag: &mut DAG) {
    let mut heights = vec![0.0; dag.len()];
    let levels = dag.num_levels();
    for forward in [true, false, true, false, true] {
        for level in (0..levels).map(|level| if forward { level } else { levels - 1 - level }) {
            let mut row = dag.row(level).clone();
            for &node in &row {
                let neighbours = if forward { dag.predecessors(node) } else { dag.successors(node) };
                if !neighbours.is_empty() {
                    let sum: f64 = neighbours.iter().map(|neighbour| heights[neighbour.get_index()]).sum();
                    heights[node.get_index()] = sum / neighbours.len() as f64;
                }
            }
            row.sort_by(|left, right| heights[left.get_index()].total_cmp(&heights[right.get_index()]));
            row.iter().zip(0..).for_each(|(node, height)| heights[node.get_index()] = f64::from(height));
            *dag.row_mut(level) = row;
        }
    }
    if dag.ranks().iter().map(|row| row.len().pow(3)).sum::<usize>() <= MAX_UNTANGLING {
        EdgeCrossOptimizer::new(dag).optimize();
    }
}
