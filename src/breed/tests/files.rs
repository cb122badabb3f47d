use super::*;

const LINEAGE: &str = r#"
version = 1
current = 2
[[generation]]
programmes = ["rand", "gauss(1)"]
[[generation]]
parent = 1
pinned = [1]
picks = ["gauss(1)"]
programmes = ["sin(gauss(1))"]
"#;

#[test]
fn a_population_keeps_its_lineage_through_its_file() {
    let population = Population::parse(LINEAGE).unwrap();
    let generation = population.generation();
    assert_eq!(
        (generation.parent, &generation.pinned, &generation.picks),
        (Some(0), &vec![0], &vec![parsed("gauss(1)")])
    );
    for population in Population::starters().iter().chain([&population]) {
        assert_eq!(&Population::parse(&population.to_text()).unwrap(), population);
    }
}

#[test]
fn a_damaged_population_names_its_fault() {
    for (from, to, cause) in [
        ("parent = 1", "parent = 2", "`parent` is 2"),
        ("current = 2", "current = 0", "`current` is 0"),
        ("pinned = [1]", "pinned = [4]", "`pinned` is 4"),
        ("[\"sin(gauss(1))\"]", "[]", "0 programmes"),
        ("sin(gauss", "sine(gauss", "Did you mean `sin`"),
        ("picks", "pick", "Did you mean `picks`"),
        ("version = 1", "version = 4", "newer"),
    ] {
        let message = Population::parse(&LINEAGE.replace(from, to)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_damaged_operator_set_names_its_fault() {
    let good = include_str!("../../../primitives/sets/gentp.toml");
    for (from, to, cause) in [
        ("myLog = 1", "myLg = 1", "Did you mean `myLog`"),
        ("land = [\"$tree\"]", "land = [\"sin($land)\"]", "call each other"),
        ("land = [\"$tree\"]", "land = [\"$brunch\"]", "Did you mean `branch`"),
        ("land = [\"$tree\"]", "", "lacks `land`"),
        ("crossover_share = 0.9", "crossover_share = nan", "from 0 to 1"),
    ] {
        let message = OperatorSet::parse(&good.replace(from, to)).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
