//! The command line: one file for each command, and no terrain logic.

mod arguments;
mod breed;
mod build;
mod check;
mod completions;
mod console;
mod convert;
mod demo;
mod doctor;
mod ecotope;
mod edit;
mod import;
mod list;
mod map;
mod matching;
mod meet;
mod primitive;
mod reading;
mod render;
mod settle;
mod shot;
mod sight;
mod simplify;
mod upgrade;
mod vary;
mod world;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use crate::support::suggest;

/// Breed terrain by picking favourites, paint worlds with it, and export them at any level of detail.
///
/// With no command, the designer's window opens.
#[derive(Parser)]
#[command(name = "landrace", version, args_conflicts_with_subcommands = true)]
#[command(after_help = "Example:\n  landrace demo -o my-first-world")]
struct Cli {
    /// A population, ecotope or world to open in the designer
    file: Option<PathBuf>,
    #[command(flatten)]
    device: arguments::DeviceArgument,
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
    Primitive(primitive::Keep),
    Edit(edit::Edit),
    Vary(vary::Vary),
    Meet(meet::Meet),
    Settle(settle::Settle),
    Build(build::Build),
    Check(check::Check),
    Map(map::Map),
    Shot(shot::Shot),
    Sight(sight::Sight),
    Import(import::Import),
    Convert(convert::Convert),
    Upgrade(upgrade::Upgrade),
    Doctor(doctor::Doctor),
    Completions(completions::Completions),
}

/// Runs the command named by the process's arguments. Failure exits 1, and misuse 2.
pub fn run() -> ExitCode {
    refuse_mistyped_command();
    let cli = Cli::parse();
    let outcome = match cli.command {
        None => crate::app::run(cli.file, cli.device.chosen),
        Some(Command::Demo(command)) => command.run(),
        Some(Command::Breed(command)) => command.run(),
        Some(Command::List(command)) => command.run(),
        Some(Command::Render(command)) => command.run(),
        Some(Command::Simplify(command)) => command.run(),
        Some(Command::Match(command)) => command.run(),
        Some(Command::Ecotope(command)) => command.run(),
        Some(Command::Primitive(command)) => command.run(),
        Some(Command::Edit(command)) => command.run(),
        Some(Command::Vary(command)) => command.run(),
        Some(Command::Meet(command)) => command.run(),
        Some(Command::Settle(command)) => command.run(),
        Some(Command::Build(command)) => command.run(),
        Some(Command::Check(command)) => command.run(),
        Some(Command::Map(command)) => command.run(),
        Some(Command::Shot(command)) => command.run(),
        Some(Command::Sight(command)) => command.run(),
        Some(Command::Import(command)) => command.run(),
        Some(Command::Convert(command)) => command.run(),
        Some(Command::Upgrade(command)) => command.run(),
        Some(Command::Doctor(command)) => command.run(),
        Some(Command::Completions(command)) => command.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::failure(&error);
            ExitCode::FAILURE
        }
    }
}

/// A first word that names neither a command nor a file is most likely a mistyped command.
fn refuse_mistyped_command() {
    let Some(word) = std::env::args_os().nth(1).map(PathBuf::from) else { return };
    let (text, mut cli) = (word.to_string_lossy(), Cli::command());
    let is_bare = text.chars().all(char::is_alphabetic) && text != "help";
    if is_bare && !word.is_file() && cli.find_subcommand(&word).is_none() {
        let hint = suggest::did_you_mean(&text, cli.get_subcommands().map(clap::Command::get_name));
        cli.error(
            ErrorKind::InvalidSubcommand,
            format!("`{text}` is neither a command nor a file.{hint}"),
        )
        .exit();
    }
}
