//! Generates the parser from `lang/grammar.lalrpop`, and says how to link the program.

use std::env;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    link_at_a_fixed_address();
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .set_in_dir("lang")
        .set_out_dir(env::var("OUT_DIR")?)
        .process()
}

/// Without link-time optimisation, relocating the program takes a tenth of a small model's time. The price
/// is that its own code is not placed at random, though its stack, its heap and the libraries still are.
fn link_at_a_fixed_address() {
    let is_static = env::var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|on| on.contains("crt-static"));
    if env::var("TARGET").is_ok_and(|target| target == "x86_64-unknown-linux-gnu") && !is_static {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
