use super::pace::WORK_BETWEEN_LOOKS;
use super::{
    Column, DecimalMark, Outcome, Pace, Reading, Separator, Table, Told, Unread,
    reads_as_under_first_rules,
};

const Y: Column = Column::Named("y");
const SECOND: Column = Column::Numbered(2);

fn reading(
    text: &str,
    column: Column,
    told: Told,
    must_stop: &mut dyn FnMut() -> bool,
) -> Outcome<Reading> {
    let pace = &mut Pace::new(must_stop);
    Table::parse(&text.into(), told, pace)?.column(column, pace)
}

fn read_as(text: &str, column: Column, told: Told) -> Result<Vec<f64>, String> {
    match reading(text, column, told, &mut || false) {
        Ok(reading) => Ok(reading.numbers.lines().map(|number| number.parse().unwrap()).collect()),
        Err(Unread::Faulty { message, help }) => {
            Err(format!("{message}; {}", help.unwrap_or_default()))
        }
        Err(Unread::Stopped) => panic!("nothing asked for a stop"),
    }
}

fn read(text: &str, column: Column) -> Result<Vec<f64>, String> {
    read_as(text, column, Told::default())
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
        ("x,y\nabout 1,5\n2,25\n", Column::Named("y"), [5.0, 25.0]),
        ("x,y\n1,\n2,5\n", Column::Numbered(1), [1.0, 2.0]),
        ("# my run\n1,5\n2\n", Column::Numbered(1), [1.5, 2.0]),
        ("# x y\n1,5\n2,25\n", Y, [5.0, 25.0]),
        ("# my run\nname,y\na,5\nb,25\n", SECOND, [5.0, 25.0]),
        ("Gain,2\n\nname,y\na,5\nb,25\n", SECOND, [5.0, 25.0]),
        ("T,t\n1,5\n2,25\n", Column::Named("t"), [5.0, 25.0]),
    ] {
        assert_eq!(read(text, column), Ok(numbers.into()), "{text}");
    }
    for title in ["Gain,2", "Gain;2", "Gain = 2", "Gain: 2, offset: 3"] {
        assert_eq!(read(&format!("{title}\n0.5\n"), Column::Numbered(1)), Ok(vec![0.5]), "{title}");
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
        ("x,y\n1,5,2,5\n3,5,4,5\n", "row 2 has 4 cells, but row 1 has 2 headings"),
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
fn each_heading_finds_its_column_as_programs_write_them() {
    for text in [
        // R
        "\"x\" \"y\"\n\"a b\" 5 2.5\n\"c\" 6 -4\n",
        "x\ty\n1\t5\t2.5\n2\t6\t-4\n",
        "x y\nfirst 5 2.5\nsecond 6 -4\n",
        "\"y\",\"kind\"\n\"1\",2.5,\"a\"\n\"2\",-4,\"b\"\n",
        // pandas
        "     y  run time\n3  2.5         5\n8 -4.0         6\n",
        "     y\nx     \n5  2.5\n6 -4.0\n",
        " y \"run time\"\n0 2.5 5\n1 -4 6\n",
        // NumPy
        "# a fit of y\n# x y\n5 2.5\n6 -4\n# end\n",
        "# x y\n5,2.5\n6,-4\n",
        "# x,y\n5 2.5\n6 -4\n",
        // MATLAB and its kin
        "  x     y\n  _    ____\n\n  5    2.5\n  6     -4\n",
        "% Nodes: 2\n% x (m)  y (V)\n5 2.5\n6 -4\n",
        // Instruments
        "Channel,y\nGain,2\nOffset,0\nPoints,2\n\nx,y\n5,2.5\n6,-4\nEND\n",
        "x,y\n1/cm,V\nprobe,probe\n5,2.5\n6,-4\n\nChecked,yes\n",
        "when y\n2024-01-05 10:00 2.5\n2024-01-05 11:00 -4\n",
        "Gain,2\nOffset,0\n\nname,y\nid,mg/L\na,2.5\nb,-4\n\x1a",
        // By hand
        "x y note\n5 2,5 the first # really\n6 -4\n",
        "x/s, \"y/mV\", note\n5, \"2.5\"\n#5.5, 9\n6, -4\n",
        "| x | y |\n|--:|--:|\n| 5 | 2.5 |\n| 6 | -4 |\n",
        "id,y,size\n#1,2.5,\"5\n#2,-4,6\n",
        "x,y,note\n5,2.5,a;1\n6,-4,b;2\n",
    ] {
        assert_eq!(read(text, Y), Ok(vec![2.5, -4.0]), "{text}");
    }
}

#[test]
fn what_cannot_be_accounted_for_is_an_error_with_its_row() {
    for (text, column, message) in [
        ("x,y\n1,2\n3,4\nTotal,6\n", Y, "row 4, `Total,6`, could be a total"),
        ("x,y\na,2\nb,4\nMean,3\n", Y, "row 4, `Mean,3`, could be a total"),
        ("x,y\n1,2\n3,4\n,6\n", Y, "row 4, `,6`, could be a total"),
        ("x,y\nm,1\n1,2\n3,4\n", Y, "row 2 could be units or numbers"),
        ("x,y\na,lost\nb,2\nc,4\n", Y, "in row 2, column `y` holds `lost`"),
        ("x,y\na,lost\nb,2\nc,4\n", SECOND, "in row 2, column 2 holds `lost`"),
        ("x,y\n1,2\nx,y\n3,4\n5,6\n", SECOND, "in row 3, column 2 holds `y`"),
        ("x,y\n1,2\n-,-\n3,4\n", Y, "in row 3, column `y` holds `-`"),
        ("y\nlost\n2\n4\n", Y, "in row 2, column `y` holds `lost`"),
        ("y\n2\n\"\"\n4\n", Y, "in row 3, column `y` is empty"),
        ("x y\n1 2 500\n2 3 500\n", Y, "row 2 has 3 cells, but row 1 has 2 headings"),
        ("x;y\n5;2;7\n9;4;8\n", Y, "row 2 has 3 cells, but row 1 has 2 headings"),
        ("x, m,y,z\n1,2,3\n4,5,6\n", Y, "row 2 has 3 cells, but row 1 has 4 headings"),
        ("x,y,z\n1,2,\"\n3,4,\"\n5,6,a\n", Y, "a quote in row 2 runs on over row 3"),
        ("x,y\n#1,2\nb,4\nc,6\n", Y, "row 2 could be a comment or data"),
        ("0,1\n0.0,2.5\n1.0,4.5\n", SECOND, "row 1 could be headings or numbers"),
        ("land,2020,2021\na,2,3\nb,4,5\n", SECOND, "row 1 could be headings or numbers"),
        ("Gain,2\n\na,5\nb,25\n", SECOND, "row 1 could be headings or numbers"),
        ("# my run\n1,5\n2,25\n", SECOND, "in row 2, `1,5` could be one number or several"),
        ("1,5 a\n2,25 b\n", Column::Numbered(1), "in row 1, `1,5 a` could be cut at commas or"),
        ("day;y\n15.11;2,500\n16.11;4,125\n", Y, "could be 2500 or 2.500; add `decimal = "),
        ("x\ty\n1\t987\n2\t1.250\n", Y, "in row 3, column `y` holds `1.250`, which could be"),
    ] {
        let error = read(text, column).unwrap_err();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn the_likelier_of_two_readings_is_taken_with_a_warning() {
    let assumed = |text, column| {
        let reading = reading(text, column, Told::default(), &mut || false).unwrap();
        Vec::from_iter(reading.assumptions.into_iter().map(|assumption| assumption.message))
    };
    for (text, column, numbers, message) in [
        ("x,y\ncontrol,3\n1,2\n2,4\n", Y, [3.0, 2.0, 4.0], "`control,3`, is taken as data"),
        ("x,y,z\n0.5,3\n1,2\n2,4\n", Y, [3.0, 2.0, 4.0], "last heading without cells"),
        ("x;y\n0.5;3;7\n1;2;8\n2;4;9\n", Y, [3.0, 2.0, 4.0], "last column without a heading"),
        ("x y\n10 3 7\n20 2 8\n30 4 9\n", Y, [3.0, 2.0, 4.0], "last column without a heading"),
        ("3 2\nx y\n0 3\n1 2\n2 4\n", SECOND, [3.0, 2.0, 4.0], "row 1 are taken as a title"),
        ("x,y\n0,\"3,021\"\n1,2\n2,4\n", Y, [3021.0, 2.0, 4.0], "`3,021` is taken to set off"),
        ("x,y,note\n0,3,\n1,1,200\n2,4,a\n", Y, [3.0, 1.0, 4.0], "`1,200` is taken as two"),
        ("x,y,z\n0,3\n1,1,200\n2,4\n", Y, [3.0, 1.0, 4.0], "`1,200` is taken as two"),
        ("x,y,z\n0,950,\n1,1,200\n2,800,\n", Y, [950.0, 1.0, 800.0], "`1,200` is taken as two"),
    ] {
        assert_eq!(read(text, column), Ok(numbers.into()), "{text}");
        let messages = assumed(text, column);
        assert!(matches!(&messages[..], [one] if one.contains(message)), "{text}: {messages:?}");
    }
    for text in [
        "x,y,z\n0,3,100\n1,1,200\n",
        "x,y,z\n0,3,\n1,1,200\n2,4,\n",
        "x,y,z\n0,950\n1,1,200\n2,800,7\n",
        "x,y,note\n0.5,3\n1,2\n",
        "x,y\n0.5,\"3,021\"\n1,2\n",
        "x,y\n0,3.021\n1,1.790\n",
    ] {
        assert!(assumed(text, Y).is_empty(), "{text}");
    }
}

#[test]
fn what_the_model_tells_settles_each_doubt() {
    let header = |row| Told { header: Some(row), ..Told::default() };
    let rows = |lines| Told { rows: Some(lines), ..Told::default() };
    let decimal = |mark| Told { decimal: Some(mark), ..Told::default() };
    let separator = |sign| Told { separator: Separator::written(sign), ..Told::default() };
    let long = format!("x,y\n{}5,2\n6,4\nTotal,6\n", "0,0\n".repeat(98));
    for (text, column, told, numbers) in [
        ("x,450\n1,2\n3,4\n", SECOND, header(1), [2.0, 4.0]),
        ("blank,2\n1,4\n", SECOND, header(0), [2.0, 4.0]),
        ("x,y\n1,9\n\ny,x\n2,1\n4,3\n", Y, header(4), [2.0, 4.0]),
        ("x,y\n1,9\n\ny,x\n2,1\n4,3\n", Y, rows(5..7), [2.0, 4.0]),
        ("x,y\nm,1\n1,2\n3,4\n", Y, rows(3..usize::MAX), [2.0, 4.0]),
        ("x,y\n1,2\nTotal,4\n", Y, rows(2..usize::MAX), [2.0, 4.0]),
        (&long, Y, rows(100..102), [2.0, 4.0]),
        ("x;y\n1;2,500\n3;4,125\n", Y, decimal(DecimalMark::Comma), [2.5, 4.125]),
        ("x;y\n1;2,500\n3;4,125\n", Y, decimal(DecimalMark::Point), [2500.0, 4125.0]),
        ("1,200\n3,400\n", SECOND, separator(","), [200.0, 400.0]),
        ("1,5\n3,25\n", Column::Numbered(1), separator(""), [1.5, 3.25]),
    ] {
        assert_eq!(read_as(text, column, told), Ok(numbers.into()), "{text}");
        assert_ne!(read(text, column), Ok(numbers.into()), "{text}");
    }
}

#[test]
fn only_a_plain_table_is_known_to_read_as_under_the_first_rules() {
    let is_known = |text| reads_as_under_first_rules(text, &mut Pace::new(&mut || false));
    for text in [
        "t,y\n0,1.5\n1,2.5\n",
        "0,1.5\n1,2.5\n",
        "y\n1.5\n2.5\n",
        "Pump test\n\nt;y (V);note\ns;V;-\n0;1,5;first\n# a pause\n1;2,5;\n",
        "# t y\n0  1.5\n1  2.5\n",
        "\"\",\"t\",\"y\"\n\"1\",0,1.5\n\"2\",1,2.5\n",
        "when\ty\n2024-01-05 10:00\t1.5\n2024-01-05 11:00\t2.5\n",
    ] {
        assert!(is_known(text), "{text}");
    }
    for text in [
        "t\ty\n1\t0\t1.5\n2\t1\t2.5\n",
        "# a run\n# t y z\n0 1.5 7\n1 2.5 8\n",
        "t (s) y (V) z (A)\n0 1.5 7\n1 2.5 8\n",
        "t y\n0 1,5\n1 2,5\n",
        "y (V), \"y\"\n0, 1.5\n1, 2.5\n",
        "# y t\n# x|Y\n0|1.5\n1|2.5\n",
        "t,y\n#N/A,1.5\n1,2.5\n2,3.5\n",
        "t,y,who\n0,1.5,\"\n1,2.5,x\n",
        "Gain,2\nOffset,3\n\nt,y\n0,1.5\n1,2.5\n",
    ] {
        assert!(!is_known(text), "{text}");
    }
}

#[test]
fn the_account_has_every_line() {
    let text = "Run 7\n\nx;y\nm;V\n1;2,5\n# a pause\n3;4\n\nChecked\n";
    assert_eq!(
        reading(text, Y, Told::default(), &mut || false).unwrap().account.to_string(),
        "  separator: `;`, position: 2, header: row 3, decimal mark: `,`\n  rows taken: 2 (5 to 7)\n  \
         rows skipped: 1 (title), 2 (empty), 4 (units), 6 (comment), 8 (empty), 9 (note)"
    );
}

#[test]
fn every_pass_over_a_long_table_heeds_the_limits() {
    // Nothing shows the decimal mark, so that every pass is needed: the cut, the check of the rows,
    // two for the mark, and the numbers.
    const PASSES: usize = 5;
    let looks = |rows: usize, last_look: usize| {
        let (text, mut looks) = ("x\ty\n".to_owned() + &"1234567\t123.456\n".repeat(rows), 0);
        let outcome = reading(&text, Y, Told::default(), &mut || {
            looks += 1;
            looks >= last_look
        });
        assert_eq!(matches!(outcome, Err(Unread::Stopped)), looks == last_look);
        looks
    };
    let rows_per_look = WORK_BETWEEN_LOOKS / 16;
    let [few, many] =
        [2, 6].map(|looks_per_pass| looks(looks_per_pass * rows_per_look, usize::MAX));
    assert!(many - few >= PASSES * 4, "{few}, {many}");
    for last_look in 1..=few {
        assert_eq!(looks(2 * rows_per_look, last_look), last_look);
    }
    let error = read(&"1,".repeat(2 << 20), SECOND).unwrap_err();
    assert!(error.contains("row 1 is longer than 2 MiB"), "{error}");
}

#[test]
fn no_text_is_fatal() {
    const PIECES: &[&str] = &[
        "y", "1", "234", ",", ";", "\t", " ", "\n", "\n", "\"", ".", "#", "é", "sep=", "e", "|",
        "---", "(", "%",
    ];
    let (mut random, mut accepted) = (fastrand::Rng::with_seed(4180), 0);
    for _ in 0..20_000 {
        let text: String =
            (0..random.usize(..24)).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
        for column in [Column::Named("y"), Column::Numbered(1)] {
            accepted += usize::from(read(&text, column).is_ok());
        }
    }
    assert!(accepted > 200, "{accepted}");
}
