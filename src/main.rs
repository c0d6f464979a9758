fn main() -> std::process::ExitCode {
    qmod::run_command_line()
}
