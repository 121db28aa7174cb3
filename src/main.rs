fn main() -> std::process::ExitCode {
    lobewatch::run(std::env::args_os())
}
