//! The stable codes of diagnostics. `lang/errors.md` explains each one.

use std::fmt;

macro_rules! codes {
    ($($name:ident = $text:literal,)*) => {
        /// What kind of fault a diagnostic reports. A code keeps its meaning for ever.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Code {
            $($name,)*
        }

        impl Code {
            #[cfg(test)]
            pub const ALL: &[Code] = &[$(Code::$name,)*];

            pub fn as_str(self) -> &'static str {
                match self {
                    $(Code::$name => $text,)*
                }
            }
        }
    };
}

codes! {
    UnreadableFile = "E001",
    LimitExceeded = "E002",
    FaultyTable = "E003",

    InvalidCharacter = "E101",
    Unclosed = "E102",
    UnexpectedToken = "E103",
    MissingSemicolon = "E104",
    MissingOperator = "E105",
    MalformedNumber = "E106",
    ReservedWord = "E107",

    UnknownName = "E201",
    DeclaredTwice = "E202",
    UnknownModule = "E203",
    ModuleCycle = "E204",
    MisplacedItem = "E205",
    MissingInput = "E206",
    InvalidInput = "E207",
    InvalidPragma = "E208",

    WrongType = "E301",
    WrongArgumentCount = "E302",
    NotConstant = "E303",
    IndexOutOfRange = "E304",
    ShapeMismatch = "E305",
    NotAConstraint = "E306",
    UndefinedConstant = "E307",
    UndecidedConstant = "E308",
    EmptyDomain = "E309",

    ForeignSyntax = "E401",
    UnsupportedConstruct = "E402",

    UnusedVariable = "W001",
    AlwaysTrue = "W002",
    AlwaysFalse = "W003",
    FewerEquations = "W004",
    RunOnLines = "W005",
    ForeignMeaning = "W006",
    ElementwisePair = "W007",
    WholeIndex = "W008",
    DoubtfulTable = "W009",
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}
