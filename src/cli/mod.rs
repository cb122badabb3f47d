//! The command line: one file for each command, and no terrain logic.

mod arguments;
mod breed;
mod build;
mod check;
mod completions;
mod console;
mod convert;
mod demo;
mod ecotope;
mod import;
mod list;
mod map;
mod matching;
mod render;
mod shot;
mod sight;
mod simplify;
mod world;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::Result;

/// Breed terrain by picking favourites, paint worlds with it, and export them at any level of detail.
///
/// With no command, the designer's window opens.
#[derive(Parser)]
#[command(name = "landrace", version, args_conflicts_with_subcommands = true)]
#[command(after_help = "Example:\n  landrace demo -o my-first-world")]
struct Cli {
    /// A population, ecotope or world to open in the designer
    file: Option<PathBuf>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    Demo(demo::Demo),
    Breed(breed::Breed),
    List(list::List),
    Render(render::Render),
    Simplify(simplify::Simplify),
    Match(matching::Match),
    Ecotope(ecotope::Keep),
    Build(build::Build),
    Check(check::Check),
    Map(map::Map),
    Shot(shot::Shot),
    Sight(sight::Sight),
    Import(import::Import),
    Convert(convert::Convert),
    Completions(completions::Completions),
}

/// Runs the command named by the process's arguments. Failure exits 1, and misuse 2.
pub fn run() -> ExitCode {
    let cli = Cli::parse();
    let outcome = match cli.command {
        None => open_designer(cli.file),
        Some(Command::Demo(command)) => command.run(),
        Some(Command::Breed(command)) => command.run(),
        Some(Command::List(command)) => command.run(),
        Some(Command::Render(command)) => command.run(),
        Some(Command::Simplify(command)) => command.run(),
        Some(Command::Match(command)) => command.run(),
        Some(Command::Ecotope(command)) => command.run(),
        Some(Command::Build(command)) => command.run(),
        Some(Command::Check(command)) => command.run(),
        Some(Command::Map(command)) => command.run(),
        Some(Command::Shot(command)) => command.run(),
        Some(Command::Sight(command)) => command.run(),
        Some(Command::Import(command)) => command.run(),
        Some(Command::Convert(command)) => command.run(),
        Some(Command::Completions(command)) => command.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::note(format_args!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

fn open_designer(file: Option<PathBuf>) -> Result<()> {
    use clap::CommandFactory;
    // A bare word that names no file is more likely a mistyped command.
    if let Some(word) = file.as_ref().filter(|path| !path.exists() && path.extension().is_none()) {
        let (word, mut cli) = (word.to_string_lossy(), Cli::command());
        let hint = crate::support::suggest::did_you_mean(
            &word,
            cli.get_subcommands().map(clap::Command::get_name),
        );
        let message = format!("`{word}` is neither a command nor a file.{hint}");
        cli.error(clap::error::ErrorKind::InvalidSubcommand, message).exit();
    }
    Err(crate::Error::invalid("the window is not wired in yet"))
}
