//! Which variables of an `.nl` file are integers, whoever wrote it.

use super::nl::refusal;
use super::{Code, Format, translated};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Writer {
    Ampl,
    Jump,
    EarlyJump,
}

/// How a variable occurs in a row.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Term {
    Absent,
    Linear,
    Nonlinear,
}

#[derive(Clone, Copy, Debug)]
struct Variable {
    is_integer: bool,
    /// In the one constraint, and in the objective.
    terms: [Term; 2],
}

/// The file, and which of its variables are integers.
fn written(writer: Writer, variables: &[Variable]) -> (String, Vec<bool>) {
    let is_nonlinear = |row: usize| variables.iter().any(|one| one.terms[row] == Term::Nonlinear);
    let role = |one: &Variable| {
        [0, 1].map(|row| match one.terms[row] {
            Term::Linear => writer != Writer::Ampl && is_nonlinear(row),
            term => term == Term::Nonlinear,
        })
    };
    let mut groups = [[true, true], [true, false], [false, true], [false, false]];
    let members = |group| variables.iter().filter(move |one| role(one) == group);
    let [both, constraint, objective, _] = groups.map(|group| members(group).count());
    let [a, b, c, linear] = groups.map(|group| members(group).filter(|one| one.is_integer).count());
    let skips_constraints = writer == Writer::EarlyJump || objective == 0;
    let counts =
        [both + constraint, both + objective + if skips_constraints { 0 } else { constraint }];
    if writer == Writer::EarlyJump && objective <= constraint {
        groups.swap(1, 2);
    }
    let mut ordered = variables.to_vec();
    ordered
        .sort_by_key(|one| (groups.iter().position(|&group| group == role(one)), one.is_integer));

    let each = |line: &dyn Fn(usize, &Variable) -> Option<String>| -> String {
        ordered.iter().enumerate().filter_map(|(index, one)| line(index, one)).collect()
    };
    let [squares, goal] = [0, 1].map(|row| {
        each(&|index, one| {
            (one.terms[row] == Term::Nonlinear).then(|| format!("o0\no77\nv{index}\n"))
        })
    });
    let [jacobian, gradient] = [0, 1].map(|row| {
        each(&|index, one| (one.terms[row] != Term::Absent).then(|| format!("{index} 1\n")))
    });
    let [in_jacobian, in_gradient] = [&jacobian, &gradient].map(|lines| lines.lines().count());
    let (starts, domains) =
        (each(&|index, _| Some(format!("{index} 0\n"))), "3\n".repeat(ordered.len()));
    let (size, rows) = (ordered.len(), usize::from(is_nonlinear(0)));
    let comment = if writer == Writer::Ampl { "\t# vars, constraints" } else { "" };
    let text = format!(
        "g3 1 1 0\n {size} 1 1 0 0 0{comment}\n {rows} 1\n 0 0\n {} {} {both}\n 0 0 0 1
 0 {linear} {a} {b} {c}\n {in_jacobian} {in_gradient}\n 0 0\n 0 0 0 0 0
C0\n{squares}n0\nO0 0\n{goal}n0\nx{size}\n{starts}r\n2 1\nb\n{domains}\
J0 {in_jacobian}\n{jacobian}G0 {in_gradient}\n{gradient}",
        counts[0], counts[1]
    );
    (text, ordered.iter().map(|one| one.is_integer).collect())
}

fn integers_of(text: &str, count: usize) -> Vec<bool> {
    let read = translated(Format::Nl, text);
    assert!(read.warnings.is_empty(), "{text}");
    (0..count).map(|index| read.text.contains(&format!("int v{index} "))).collect()
}

#[test]
fn each_writers_integers_are_found() {
    let (mut random, mut doubted) = (fastrand::Rng::with_seed(1848), 0);
    for _ in 0..3000 {
        let variables: Vec<Variable> = (0..random.usize(1..7))
            .map(|_| Variable {
                is_integer: random.bool(),
                terms: [(); 2].map(|()| {
                    [Term::Absent, Term::Absent, Term::Linear, Term::Nonlinear][random.usize(..4)]
                }),
            })
            .collect();
        for writer in [Writer::Ampl, Writer::Jump, Writer::EarlyJump] {
            let (text, integers) = written(writer, &variables);
            let read = super::translate(
                Format::Nl,
                &text,
                super::ORIGINAL,
                &Default::default(),
                &Default::default(),
            );
            match read {
                Ok(_) => assert_eq!(integers_of(&text, variables.len()), integers, "{text}"),
                Err(fault) => {
                    assert!(
                        writer == Writer::EarlyJump && fault.message.contains("does not settle"),
                        "{text}"
                    );
                    doubted += 1;
                }
            }
        }
    }
    assert!(doubted < 30, "{doubted} files were refused");
}

#[test]
fn a_file_that_fits_both_orders_is_refused_until_it_is_signed() {
    let variable = |is_integer, terms| Variable { is_integer, terms };
    let variables = [
        variable(false, [Term::Nonlinear, Term::Absent]),
        variable(true, [Term::Absent, Term::Nonlinear]),
        variable(false, [Term::Absent, Term::Linear]),
    ];
    let (signed, integers) = written(Writer::Ampl, &variables);
    assert_eq!(integers_of(&signed, 3), integers);
    let fault = refusal(&signed.replace("\t# vars, constraints", ""));
    assert!(fault.message.contains("whether v1 is an integer"), "{fault:?}");
}

#[test]
fn counts_that_contradict_the_expressions_are_reported() {
    let variable = |is_integer| Variable { is_integer, terms: [Term::Nonlinear, Term::Absent] };
    let (text, _) = written(Writer::Ampl, &[variable(false), variable(true)]);
    let warnings = translated(Format::Nl, &text.replace("\n 2 0 0\n", "\n 1 0 0\n")).warnings;
    assert!(warnings[0].message.starts_with("v1 occurs nonlinearly"), "{warnings:?}");
    let fault = refusal(&text.replace("\n 2 0 0\n", "\n 0 0 0\n"));
    assert!(fault.code == Code::ForeignSyntax && fault.message.contains("do not fit together"));
}

#[test]
fn scip_omits_the_terms_of_nonlinear_constraints_and_no_others() {
    let text =
        "g3 1 1 0\n 3 2 1 0 0\n 1 0\n 0 0\n 2 2 0\n 0 0 0 1\n 0 0 0 1 0\n 4 0\n 0 0\n 0 0 0 0 0
b\n3\n3\n3\nr\n2 1\n1 5\nC0\no2\nv0\no2\nv1\nv0\nC1\nn0\nO0 0\nn3\nJ1 2\n1 1\n2 1\n";
    let model = translated(Format::Nl, text).text;
    assert!(model.contains("  v0;\n  int v1;\n  v2;") && model.contains("v1 + v2 <= 5"), "{model}");
    let cut_short = &text[..text.find("J1").unwrap()];
    let by_another = text.replace("\n 2 2 0\n", "\n 2 0 0\n");
    for text in [cut_short, &by_another] {
        assert!(refusal(text).message.contains("lacks linear terms"), "{text}");
    }
}
