//! The order in which gradients are eliminated, so that the factors stay sparse: singletons, which
//! cause no fill, and otherwise the gradient with the fewest columns left.

use super::matrix::Matrix;

#[derive(Default)]
pub(super) struct Ordering {
    /// For each variable that waits, how many of its columns have no pivot yet.
    open_columns: Vec<Option<usize>>,
    /// For each column, how many waiting variables depend on it.
    dependents: Vec<usize>,
    /// Variables by a count of open columns that they once had. No list before `fewest` has any.
    by_count: Vec<Vec<usize>>,
    fewest: usize,
    /// Columns that once had one dependent.
    singletons: Vec<usize>,
}

impl Ordering {
    /// Queues `variables`, given which columns have no pivot yet.
    pub fn start(&mut self, matrix: &Matrix, variables: &[usize], is_open: impl Fn(usize) -> bool) {
        self.open_columns.clear();
        self.open_columns.resize(matrix.variable_count(), None);
        self.dependents.clear();
        self.dependents.resize(matrix.column_count(), 0);
        self.by_count.iter_mut().for_each(Vec::clear);
        self.fewest = 0;
        for &variable in variables.iter().rev() {
            let mut count = 0;
            for &(column, _) in matrix.gradient(variable).iter().filter(|entry| is_open(entry.0)) {
                self.dependents[column] += 1;
                count += 1;
            }
            if self.by_count.len() <= count {
                self.by_count.resize_with(count + 1, Vec::new);
            }
            self.enqueue(variable, count);
        }
        self.singletons.clear();
        self.singletons.extend((0..matrix.column_count()).filter(|&at| self.dependents[at] == 1));
    }

    pub fn dependents(&self, column: usize) -> usize {
        self.dependents[column]
    }

    pub fn next(&mut self, matrix: &Matrix) -> Option<usize> {
        let variable = (self.shortest(1))
            .or_else(|| self.sole_dependent(matrix))
            .or_else(|| self.shortest(usize::MAX))?;
        self.open_columns[variable] = None;
        for &(column, _) in matrix.gradient(variable) {
            self.dependents[column] = self.dependents[column].saturating_sub(1);
            if self.dependents[column] == 1 {
                self.singletons.push(column);
            }
        }
        Some(variable)
    }

    /// Takes note that a column has got its pivot.
    pub fn close(&mut self, matrix: &Matrix, column: usize) {
        if std::mem::take(&mut self.dependents[column]) == 0 {
            return;
        }
        for &(variable, _) in matrix.column(column) {
            if let Some(count) = self.open_columns[variable] {
                self.enqueue(variable, count - 1);
            }
        }
    }

    fn enqueue(&mut self, variable: usize, count: usize) {
        self.open_columns[variable] = Some(count);
        self.by_count[count].push(variable);
        self.fewest = self.fewest.min(count);
    }

    /// The variable with the fewest open columns, if it has at most `most`.
    fn shortest(&mut self, most: usize) -> Option<usize> {
        while self.fewest <= most {
            match self.by_count.get_mut(self.fewest)?.pop() {
                Some(variable) if self.open_columns[variable].is_some() => return Some(variable),
                Some(_) => {}
                None => self.fewest += 1,
            }
        }
        None
    }

    fn sole_dependent(&mut self, matrix: &Matrix) -> Option<usize> {
        let mut latest_first = std::iter::from_fn(|| self.singletons.pop());
        let column = latest_first.find(|&column| self.dependents[column] == 1)?;
        let mut variables = matrix.column(column).iter().map(|entry| entry.0);
        variables.find(|&variable| self.open_columns[variable].is_some())
    }
}
