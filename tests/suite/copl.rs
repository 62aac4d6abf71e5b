//! The games of *Concepts of Programming Languages*.

use downarrow::{Format, Grade, System, Verdict};

use crate::support::{derivation, options, result, samples, system, verdict};

#[test]
fn each_game_refutes_a_changed_result() {
    let claims = [
        ("Nat", "S(Z) times S(S(Z)) is S(Z)"),
        ("CompareNat1", "S(S(S(Z))) is less than S(Z)"),
        ("CompareNat2", "S(S(Z)) is less than S(S(Z))"),
        ("CompareNat3", "S(S(S(Z))) is less than S(Z)"),
        ("EvalNatExp", "S(Z) + S(Z) * S(S(Z)) evalto S(S(Z))"),
        ("ReduceNatExp", "S(Z) * S(S(Z)) + S(Z) -*-> S(Z)"),
        ("ReduceNatExp", "(Z + Z) + Z * Z -d-> (Z + Z) + Z"),
        ("EvalML1", "2 * 7 - 4 evalto 6"),
        ("EvalML1Err", "1 + 2 evalto error"),
        ("EvalML2", "n = 6, n = 1 |- n evalto 6"),
        (
            "EvalML3",
            "|- let y = 1 in fun x -> y evalto ()[fun x -> y]",
        ),
        ("EvalML3", "|- fun x -> x evalto ()[fun y -> y]"),
        (
            "NamelessML3",
            "|- fun a -> fun a -> a ==> fun . -> fun . -> #2",
        ),
        ("EvalNamelessML3", "1, 2 |- #1 evalto 1"),
        ("EvalML4", "|- 1 :: 2 :: [] evalto 2 :: 1 :: []"),
        (
            "EvalML5",
            "|- match 1 :: [] with _ -> 0 | h :: t -> h evalto 1",
        ),
        (
            "TypingML4",
            "|- fun f -> f 1 + f true : (int -> int) -> int",
        ),
        (
            "TypingML4",
            "|- let f = fun x -> x in if f true then f 1 else 0 : int",
        ),
        (
            "PolyTypingML4",
            "|- fun f -> let g = f in if g true then g 1 else 0 : ('a -> 'a) -> int",
        ),
        ("PolyTypingML4", "|- fun x -> x : 'a -> 'b"),
        ("EvalContML1", "6 >> {_ * 7} evalto 6"),
        ("EvalContML4", "|- 10 + (letcc k in 2 * k 5) evalto 20"),
        ("EvalRefML3", "|- ref 1 evalto @a / @a = 2"),
        ("EvalRefML3", "@a = 1 / |- ref 1 evalto @a / @a = 1"),
        ("While", "x := x + 1 changes x = 2 to x = 2"),
    ];
    for (game, claim) in claims {
        assert_eq!(
            verdict(&system(&format!("copl/{game}")), claim),
            Verdict::NotDerivable,
            "{game}: {claim}"
        );
    }
    for game in System::bundled_names()
        .into_iter()
        .filter_map(|name| name.strip_prefix("copl/"))
    {
        assert!(claims.iter().any(|claim| claim.0 == game), "{game}");
    }
}

#[test]
fn typing_games_give_the_principal_type() {
    for game in ["copl/TypingML4", "copl/PolyTypingML4"] {
        let typed = |term: &str| result(&system(game), &format!("|- {term} : ?"));
        assert_eq!(
            typed("fun f -> fun g -> fun x -> f x (g x)").unwrap(),
            "('a -> 'b -> 'c) -> ('a -> 'b) -> 'a -> 'c"
        );
        assert_eq!(typed("let rec map = fun f -> fun l -> match l with [] -> [] | h :: t -> f h :: map f t in map").unwrap(), "('a -> 'b) -> 'a list -> 'b list");
        assert_eq!(typed("fun x -> x x"), None);
    }
    assert_eq!(
        result(
            &system("copl/PolyTypingML4"),
            "|- let id = fun x -> x in id id : ?"
        )
        .unwrap(),
        "'a -> 'a"
    );
}

#[test]
fn fresh_locations_take_the_names_of_the_claim() {
    let outline = derivation(
        &system("copl/EvalRefML3"),
        "|- let a = ref 1 in ref a evalto @outer / @inner = 1, @outer = @inner",
        Format::Outline,
    );
    assert!(
        outline.contains("|- ref 1 evalto @inner / @inner = 1 by E-Ref"),
        "{outline}"
    );
}

#[test]
fn a_writer_may_name_type_variables_and_generalise_less() {
    let grade = |scheme: &str| {
        let outline = format!(
            "y : 'k |- let f = fun x -> x in 1 : int by T-Let {{ y : 'k |- fun x -> x : 'q -> 'q by T-Fun {{ y : 'k, x : 'q |- x : 'q by T-Var {{}} }}; y : 'k, f : {scheme} |- 1 : int by T-Int {{}} }}"
        );
        [outline.clone(), outline.replace("'q", "'k")].map(|text| {
            system("copl/PolyTypingML4")
                .verify(&text, None, &options(Format::Text))
                .unwrap()
                .grade()
        })
    };
    assert_eq!(
        grade("'z. 'z -> 'z"),
        [Grade::Correct, Grade::Wrong],
        "a variable of the environment is not generalised"
    );
    assert_eq!(grade("'q -> 'q"), [Grade::Correct, Grade::Correct]);
    assert_eq!(grade("'y 'z. 'y -> 'z"), [Grade::Wrong, Grade::Wrong]);
}

#[test]
fn a_sample_with_another_number_for_its_result_is_refuted() {
    let mut changed = 0;
    for name in System::bundled_names()
        .into_iter()
        .filter(|name| name.starts_with("copl/"))
    {
        let game = system(name);
        for sample in samples(name) {
            let judgment = game
                .check(&sample, &options(Format::Text))
                .unwrap()
                .judgment()
                .unwrap();
            if judgment.ends_with(|c: char| c.is_ascii_digit()) {
                assert_eq!(
                    verdict(&game, &format!("{judgment}7")),
                    Verdict::NotDerivable,
                    "{judgment}"
                );
                changed += 1;
            }
        }
    }
    assert!(changed > 10);
}
