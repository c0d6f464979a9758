//! The block triangular form of a square system (Dulmage and Mendelsohn, 1958): groups of unknowns
//! that can be solved in turn. It goes by structure alone, and only guides the search.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::tape::{Formula, Slot};
use crate::tuning::eval::blocks::*;

/// The blocks, each after those that it needs; `None` if the system is structurally singular.
pub(crate) fn in_order(
    formulas: &[Formula],
    equations: &[usize],
    unknowns: &[Slot],
) -> Option<Vec<Vec<Slot>>> {
    let columns = |&equation: &usize| {
        let variables = formulas[equation].variables.iter();
        variables.filter_map(|slot| unknowns.binary_search(slot).ok()).collect()
    };
    let rows: Vec<Vec<usize>> = equations.iter().map(columns).collect();
    let mut needs = DiGraph::<(), ()>::new();
    for _ in unknowns {
        needs.add_node(());
    }
    for (column, row) in matching(&rows)?.into_iter().enumerate() {
        for &other in &rows[row] {
            needs.add_edge(NodeIndex::new(column), NodeIndex::new(other), ());
        }
    }
    let slots = |block: Vec<NodeIndex>| block.iter().map(|node| unknowns[node.index()]).collect();
    Some(kosaraju_scc(&needs).into_iter().map(slots).collect())
}

/// A row of its own for each column, by shortest augmenting paths.
fn matching(rows: &[Vec<usize>]) -> Option<Vec<usize>> {
    let mut row_of = vec![None; rows.len()];
    let mut column_of = vec![None; rows.len()];
    // For each column, the last search that reached it, and the row from which it did.
    let mut reached = vec![(usize::MAX, 0); rows.len()];
    let mut work = 0;
    for start in 0..rows.len() {
        let (mut queue, mut next) = (vec![start], 0);
        let mut free = None;
        while free.is_none() {
            let &row = queue.get(next).filter(|_| work < BUDGET)?;
            (next, work) = (next + 1, work + rows[row].len());
            for &column in &rows[row] {
                if reached[column].0 != start {
                    reached[column] = (start, row);
                    match row_of[column] {
                        Some(owner) => queue.push(owner),
                        None => free = free.or(Some(column)),
                    }
                }
            }
        }
        while let Some(column) = free {
            let row = reached[column].1;
            row_of[column] = Some(row);
            free = column_of[row].replace(column);
        }
    }
    row_of.into_iter().collect()
}
