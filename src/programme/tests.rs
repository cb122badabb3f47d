use super::*;

fn parsed(text: &str) -> Programme {
    text.parse().unwrap()
}

fn complaint(text: &str) -> String {
    text.parse::<Programme>().unwrap_err().to_string()
}

#[test]
fn the_papers_spelling_is_free_in_case_and_spacing() {
    let plain = parsed("multiply(sin(fftGen(3)),rand(9))");
    assert_eq!(parsed("TP9 = Times ( SIN(fftgen( s , 3.00 )),\n (rand(S, 9)) ) # mine"), plain);
    assert_eq!(plain.to_string(), "multiply(sin(fftGen(3)),rand(9))");
    assert_eq!(parsed("rand"), parsed("rand(s)"));
}

#[test]
fn every_operator_survives_the_round_trip_to_the_bit() {
    for &op in Op::ALL {
        let input = Arc::new(Node::constant(-1.234_567_9e-7));
        let mut node = Node::new(op, vec![input; op.spec().inputs.len()]);
        node.constants.iter_mut().for_each(|constant| *constant = constant.next_up());
        for salt in [None, op.spec().salted.then_some(u32::MAX)] {
            let programme = Programme::from_root(Arc::new(Node { salt, ..node.clone() })).unwrap();
            assert_eq!(parsed(&programme.to_string()), programme);
        }
    }
}

#[test]
fn a_misspelling_is_pointed_at_and_corrected() {
    assert_eq!(
        complaint("plus(rand,smoth(rand))"),
        "column 11 of the programme: there is no operator `smoth`. Did you mean `smooth`?\n  plus(rand,smoth(rand))\n            ^"
    );
}

#[test]
fn each_kind_of_mistake_is_named() {
    for (text, cause) in [
        ("", "expected an operator"),
        ("plus(rand)", "lacks its input `b`"),
        ("fftGn(2)", "mean `fftGen`"),
        ("log(rand)", "mean `myLog`"),
        ("sin(rand,rand)", "too many"),
        ("sin(rand", "never closed"),
        ("sin(rand))", "closes nothing"),
        ("fftGen(nan)", "must be from"),
        ("fftGen(2,1.5)", "whole number"),
        ("fftGen(rand)", "expected a number"),
        ("plus(rand,\n  é)", "line 2, column 3"),
    ] {
        assert!(complaint(text).contains(cause), "{text}: {}", complaint(text));
    }
}

#[test]
fn trees_past_the_limits_are_refused() {
    let nested = |name: &str, depth: usize| {
        format!("{}rand{}", format!("{name}(").repeat(depth), ")".repeat(depth))
    };
    assert!(complaint(&nested("sin", 100_000)).contains("limit of 100 levels"));
    assert!(complaint(&nested("", 100_000)).contains("limit of 100 levels"));
    assert!(complaint(&nested("smooth", 13)).contains("limit is 12"));
    let wide = (0..12).fold("rand".to_owned(), |tree, _| format!("plus({tree},{tree})"));
    assert!(complaint(&wide).contains("limit of 4000"));
}

#[test]
fn omitted_salts_differ_from_each_other_and_from_written_ones() {
    let once = parsed("plus(rand,rand)").with_salts();
    let twice = parsed(&format!("plus(rand,{once})")).with_salts();
    let salts: std::collections::BTreeSet<u32> =
        twice.root().walk().iter().filter_map(|(_, node)| node.salt).collect();
    assert_eq!(salts.len(), 3);
}

#[test]
fn the_manual_lists_every_operator_as_the_table_has_it() {
    let manual = include_str!("../../docs/operators.md");
    for op in Op::ALL {
        let constants = op
            .spec()
            .parameters
            .iter()
            .map(|p| format!("{} {} ({} to {})", p.name, p.default, p.usual[0], p.usual[1]));
        let row = format!(
            "| `{}` | {} | {} |",
            op.signature(),
            op.spec().help,
            constants.collect::<Vec<_>>().join("; ")
        );
        assert!(manual.contains(&row), "docs/operators.md lacks the row\n{row}");
    }
}
