use super::{Column, Table};

fn read(text: &str, column: Column) -> Result<Vec<f64>, String> {
    let numbers = Table::parse(text).and_then(|table| table.column(column));
    let numbers = numbers
        .map_err(|error| format!("{}; {}", error.message, error.help.unwrap_or_default()))?;
    Ok(numbers.iter().map(|number| number.parse().unwrap()).collect())
}

#[test]
fn a_table_reads_the_same_however_it_is_saved() {
    for text in [
        "time,flow rate\n0,1.5\n1,-2\n2,1250.25\n",
        "time, flow rate\n0, 1.5\n1, -2\n2, 1250.25",
        "Time;Flow Rate ;Remark\n0;1,5;\n1;-2;a, b\n2;1.250,25;\n",
        "time\tFLOW_RATE\n0\t1,5\n1\t−2\n2\t1 250,25\n",
        "time|flow-rate (l/s)\n0|15e-1\n1|-.2E+1\n2|1'250.25\n",
        "# time flow_rate\n  0     1.5\n# a pause\n  1    -2.\n  2  1.25025D3\n",
        "\"time\",\"flow\nrate\"\n\"0\",\"1,5\"\n\"1\",\"-2\"\n\"2\",\"1250,25\"\n",
        "time,flow rate\n0,1.5\n1,-2\n2,\"1,250.25\"\n",
        "Run 7, by night\nSamples,3\n\ntime,flow rate\ns,l/s\n0,1.5\n,\n1,-2\n\n2,1250.25\n,\n",
        "sep=:\ntime:flow rate\n0:1.5\n1:-2\n2:1250.25\n",
        "when,flow rate,\n2024-01-05 10:00,1.5,\n2024-01-05 11:00,-2,\n2024-01-05 12:00,1250.25,\n",
    ] {
        for column in [Column::Named("flow rate"), Column::Numbered(2)] {
            assert_eq!(read(text, column), Ok(vec![1.5, -2.0, 1250.25]), "{text}");
        }
    }
}

#[test]
fn one_column_or_no_header_will_do() {
    for (text, column, numbers) in [
        ("x\n1,5\n2,25\n", Column::Named("x"), [1.5, 2.25]),
        ("flow rate\n1.5\n2\n", Column::Named("flow rate"), [1.5, 2.0]),
        ("x,y\n1,5\n2,25\n", Column::Named("y"), [5.0, 25.0]),
        ("1.5,5\n2,25\n", Column::Numbered(1), [1.5, 2.0]),
        ("1 5\n2 25\n", Column::Numbered(2), [5.0, 25.0]),
        ("x;y\n1.234;0.5\n2;1\n", Column::Named("x"), [1.234, 2.0]),
        ("x;y\n1.234;0,5\n2;1\n", Column::Named("x"), [1234.0, 2.0]),
        ("x,y\n1.234,1\n2,1\n", Column::Named("x"), [1.234, 2.0]),
        ("age,2020\n1,5\n2,25\n", Column::Named("2020"), [5.0, 25.0]),
        ("T,t\n1,5\n2,25\n", Column::Named("t"), [5.0, 25.0]),
    ] {
        assert_eq!(read(text, column), Ok(numbers.into()), "{text}");
    }
}

#[test]
fn a_gap_or_a_doubt_is_an_error_with_its_row() {
    for (text, message) in [
        ("x,y\n1,2\n\n\n3,\n5,6\n7,8", "in row 5, column `y` is empty"),
        ("x,y\n1,\n3,4\n5,6\n", "in row 2, column `y` is empty"),
        ("x,y\n1,2\n3,n/a\n5,6\n7,8", "in row 3, column `y` holds `n/a`, which is not a number"),
        ("x,y\n1,2\nn/a,n/a\n5,6\n7,8", "in row 3, column `y` holds `n/a`"),
        ("x,y\n1,2\n3,4\n#N/A,#N/A\n", "in row 4, column `y` holds `#N/A`"),
        ("x;y\n1;1,234\n2;5\n", "in row 2, column `y` holds `1,234`, which could be 1234 or 1.234"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "row 2 has 4 cells, where the table has 2"),
        ("x y z\n1 2 3\n4 5 6\n7   9\n", "row 4 has 2 cells, where the table has 3"),
        ("1,5\n2,25\n", "in row 1, `1,5` could be one number or several"),
        ("y,x,y\n1,2,3\n", "in row 1, the columns 1 and 3 are both `y`"),
        ("x,z\n1,2\n", "no column `y`; row 1 has the headings `x`, `z`"),
        ("1.5,2\n3,4\n", "it has no header"),
        ("y\nNaN\n1\n2\n", "in row 2, column `y` holds `NaN`"),
        ("x,y\n", "no rows of numbers"),
    ] {
        let error = read(text, Column::Named("y")).unwrap_err();
        assert!(error.contains(message), "{text}: {error}");
    }
    let error = read("age,2020\n1,5\n2,25\n", Column::Numbered(2)).unwrap_err();
    assert!(error.contains("could be headings or numbers"), "{error}");
}

#[test]
fn no_text_is_fatal() {
    const PIECES: &[&str] =
        &["y", "1", "234", ",", ";", "\t", " ", "\n", "\n", "\"", ".", "#", "é", "sep=", "e"];
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(4180), 0);
    for _ in 0..20_000 {
        let text: String =
            (0..random.usize(..16)).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
        for column in [Column::Named("y"), Column::Numbered(1)] {
            accepted += usize::from(read(&text, column).is_ok());
        }
    }
    assert!(accepted > 200, "{accepted}");
}
