//! Every operation against truth tables, across collections and reorderings.

use std::time::Instant;

use crate::cache::{Cache, Key, Op};
use crate::store::Edge;
use crate::{Bdd, Budget, Exhausted, Manager, Relation, Var, run};

const BITS: usize = 4;
const ROWS: usize = 1 << (2 * BITS);

/// A function with its truth table. Bit `Var::index` of a row's number is that variable's value.
#[derive(Clone)]
struct Both(Bdd, Vec<bool>);

fn table(row: impl Fn(usize) -> bool) -> Vec<bool> {
    (0..ROWS).map(row).collect()
}

fn vars() -> impl Iterator<Item = Var> {
    (0..BITS).flat_map(|bit| [Var::current(bit), Var::next(bit)])
}

fn table_of(f: &Bdd) -> Vec<bool> {
    table(|row| f.evaluate(|var| row >> var.index() & 1 == 1))
}

fn exists(rows: &[bool], mask: usize) -> Vec<bool> {
    table(|row| (0..ROWS).any(|other| other & !mask == row & !mask && rows[other]))
}

fn cube(manager: &Manager, mask: usize) -> Bdd {
    manager.cube(vars().filter(|var| mask >> var.index() & 1 == 1))
}

fn step(manager: &Manager, pool: &[Both], random: &mut fastrand::Rng) -> Both {
    let [Both(f, a), Both(g, b), Both(h, c)] = [(); 3].map(|()| &pool[random.usize(..pool.len())]);
    let mask = random.usize(..ROWS) & random.usize(..ROWS);
    match random.u8(..10) {
        0 => Both(f & g, table(|row| a[row] && b[row])),
        1 => Both(f | !g, table(|row| a[row] || !b[row])),
        2 | 3 => Both(f ^ g, table(|row| a[row] != b[row])),
        4 => Both(f.ite(g, h), table(|row| if a[row] { b[row] } else { c[row] })),
        5 => {
            let relation = Relation::new([g.clone(), h.clone()], &cube(manager, mask));
            Both(relation.product(f), exists(&table(|row| a[row] && b[row] && c[row]), mask))
        }
        6 => {
            let state = f.exists(&cube(manager, 0xaa));
            assert_eq!(state.primed().unprimed(), state);
            let rows = exists(a, 0xaa);
            Both(state.primed(), table(|row| rows[row >> 1 & 0x55]))
        }
        7 => {
            let held = mask & 0x55;
            let copied = |row: usize| row & !(held << 1) | (row & held) << 1;
            Both(f.holding(&cube(manager, held)), table(|row| a[copied(row)]))
        }
        8 => {
            let (moved, rows) = (mask & 0x55, exists(a, 0xaa));
            let state = f.exists(&cube(manager, 0xaa)).primed_in(&cube(manager, moved));
            Both(state, table(|row| rows[row & !moved | row >> 1 & moved]))
        }
        _ => {
            let restricted = f.restrict(g);
            assert!(restricted.support().iter().all(|var| f.support().contains(var)));
            assert_eq!(f.intersects(g), (0..ROWS).any(|row| a[row] && b[row]));
            Both(restricted & g, table(|row| a[row] && b[row]))
        }
    }
}

#[test]
fn operations_agree_with_truth_tables() {
    for seed in 0..20 {
        // So little memory that collections come often.
        let budget = Budget { memory: 400_000, ..Budget::default() };
        let ended = run(&[2, 0, 3, 1], &budget, |manager| {
            manager.kernel().family = vec![0, 1, 0, if seed % 2 == 0 { 0 } else { 1 }];
            let mut random = fastrand::Rng::with_seed(seed);
            let literal =
                |var: Var| Both(manager.var(var), table(|row| row >> var.index() & 1 == 1));
            let mut pool: Vec<Both> = vars().chain(vars()).chain(vars()).map(literal).collect();
            for round in 0..600 {
                let made = step(manager, &pool, &mut random);
                assert_eq!(table_of(&made.0), made.1);
                let place = random.usize(2 * BITS..pool.len());
                pool[place] = made;
                if round % 100 == 99 {
                    let all: Vec<Bdd> = pool.iter().map(|both| both.0.clone()).collect();
                    let mut written = manager.export_sifted(&all, random.u64(..4000));
                    assert!(written.nodes.len() <= manager.export(&all).nodes.len());
                    written.append(manager.export(&all));
                    assert_eq!(manager.import(&written), [&all[..], &all].concat());
                    let mut order = manager.order();
                    random.shuffle(&mut order);
                    assert!(manager.reorder(&order) && manager.order() == order);
                    manager.sift();
                    for Both(f, rows) in &pool {
                        assert_eq!(&table_of(f), rows);
                        assert!(pool.iter().all(|other| (other.0 == *f) == (other.1 == *rows)));
                        assert_eq!(manager.import(&manager.export(std::slice::from_ref(f)))[0], *f);
                    }
                }
            }
        });
        assert_eq!(ended, Ok(()));
    }
}

/// `a = b` for two words whose bits start far apart.
fn equal_words(manager: &Manager, width: usize) -> Bdd {
    let bit = |index| manager.var(Var::current(index));
    manager.all((0..width).map(|place| bit(place).iff(&bit(width + place))))
}

#[test]
fn sifting_interleaves_two_compared_words() {
    let order: Vec<usize> = (0..16).collect();
    let sizes = run(&order, &Budget::default(), |manager| {
        let equal = equal_words(manager, 8);
        let before = equal.size();
        manager.sift();
        (before, equal.size())
    });
    assert_eq!(sizes, Ok((764, 23)));
}

#[test]
fn an_export_is_sifted_within_its_allowance_and_the_manager_is_not() {
    let order: Vec<usize> = (0..16).collect();
    let sizes = run(&order, &Budget::default(), |manager| {
        let equal = [equal_words(manager, 8)];
        let written = |allowance| manager.export_sifted(&equal, allowance).nodes.len();
        (written(0), written(1_000_000), equal[0].size())
    });
    assert_eq!(sizes, Ok((764, 23, 764)));
}

#[test]
fn sifts_take_turns_at_whole_variables_and_single_bits() {
    let order: Vec<usize> = (0..16).collect();
    let sizes = run(&order, &Budget::default(), |manager| {
        manager.kernel().family = (0..16).map(|bit| bit / 8).collect();
        let equal = equal_words(manager, 8);
        [(); 2].map(|()| {
            manager.sift();
            equal.size()
        })
    });
    assert_eq!(sizes, Ok([764, 23]));
}

#[test]
fn clusters_do_not_depend_on_the_order_of_the_conjuncts() {
    let order: Vec<usize> = (0..30).collect();
    let ended = run(&order, &Budget::default(), |manager| {
        let bit = |index| manager.var(Var::current(index));
        let pairs = (0..30).flat_map(|a| (0..a).map(move |b| (a, b)));
        let mut exclusions: Vec<Bdd> = pairs.map(|(a, b)| !(bit(a) & bit(b))).collect();
        for seed in 0..5 {
            fastrand::Rng::with_seed(seed).shuffle(&mut exclusions);
            let relation = Relation::new(exclusions.clone(), &manager.constant(true));
            assert_eq!(Vec::from_iter(relation.clusters().map(Bdd::size)), [58]);
        }
    });
    assert_eq!(ended, Ok(()));
}

#[test]
fn limits_end_the_work_with_no_result() {
    let order: Vec<usize> = (0..60).collect();
    let small = Budget { memory: 20_000, ..Budget::default() };
    assert_eq!(run(&order, &small, |m| equal_words(m, 30).size()), Err(Exhausted::Memory));
    let late = Budget { deadline: Some(Instant::now()), ..Budget::default() };
    assert_eq!(run(&order, &late, |m| equal_words(m, 30).size()), Err(Exhausted::Time));
}

#[test]
fn an_attempt_gives_up_and_the_manager_goes_on() {
    let ended = run(&[0, 1], &Budget::default(), |manager| {
        let (a, b) = (manager.var(Var::current(0)), manager.var(Var::current(1)));
        let endless = || while !(&a & &b).is_false() {};
        assert_eq!(manager.attempt(10_000, || manager.attempt(1_000_000, endless)), None);
        assert_eq!(manager.attempt(1_000_000, || manager.attempt(10_000, endless)), Some(None));
        (a & b).size()
    });
    assert_eq!(ended, Ok(2));
}

#[test]
fn sifting_resumes_after_interrupted_work() {
    let ended = run(&[0, 1], &Budget::default(), |manager| {
        let a = manager.var(Var::current(0));
        let endless = || while !(&a & &a).is_false() {};
        assert_eq!(manager.attempt(10_000, || manager.without_sifting(endless)), None);
        manager.kernel().schedule.next_look
    });
    assert!(ended.is_ok_and(|next_look| next_look < 1_000_000));
}

#[test]
fn the_deadline_binds_work_that_makes_no_nodes() {
    let spec: synth_spec::Spec = "sys boolean a; sys boolean b; gar G a | b;".parse().unwrap();
    let late = Budget { deadline: Some(Instant::now()), ..Budget::default() };
    assert_eq!(crate::Layout::new(&spec).static_order_within(&late), Err(Exhausted::Time));

    let cancel = std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false));
    let budget = Budget { cancel: Some(cancel.clone()), ..Budget::default() };
    let ended = run(&Vec::from_iter(0..16), &budget, |manager| {
        let equal = equal_words(manager, 8);
        cancel.store(true, std::sync::atomic::Ordering::Relaxed);
        (0..100).map(|_| equal.size()).sum::<usize>()
    });
    assert_eq!(ended, Err(Exhausted::Time));
}

#[test]
fn forks_give_their_results_in_order_and_keep_the_limits() {
    let order: Vec<usize> = (0..24).collect();
    // The widest words need more than a task's share of this memory, and fit when they run alone.
    let budget = Budget { memory: 4 << 20, jobs: 2, ..Budget::default() };
    let sizes = run(&order, &budget, |manager| {
        let inputs = [2, 12, 3].map(|bit| vec![vec![manager.var(Var::current(bit))]]);
        manager.fork(&inputs, |_, manager, lists| {
            let width = lists[0][0].support()[0].bit();
            manager.without_sifting(|| equal_words(manager, width).size())
        })
    });
    assert_eq!(sizes, Ok(vec![8, 12284, 20]));

    let small = Budget { memory: 20_000, ..budget.clone() };
    let too_wide = |manager: &Manager| equal_words(manager, 12).size();
    assert_eq!(
        run(&order, &small, |m| m.fork(&[vec![]], |_, m, _| too_wide(m))),
        Err(Exhausted::Memory)
    );
    assert_eq!(run(&order, &small, |m| m.race(|| too_wide(m), &[], |m, _| too_wide(m))), Ok(None));

    let soon =
        Budget { deadline: Some(Instant::now() + std::time::Duration::from_millis(20)), ..budget };
    let endless = |manager: &Manager| while manager.var(Var::current(0)).size() == 1 {};
    assert_eq!(
        run(&order, &soon, |m| m.race(|| endless(m), &[], |m, _| endless(m))),
        Err(Exhausted::Time)
    );
}

#[test]
fn the_first_result_ends_a_race_and_the_manager_gets_its_memory_back() {
    let order: Vec<usize> = (0..24).collect();
    let endless = |manager: &Manager| loop {
        manager.var(Var::current(0));
    };
    // The words need more than half of this memory.
    let budget = Budget { memory: 2 << 20, jobs: 2, ..Budget::default() };
    let ended = run(&order, &budget, |manager| {
        assert_eq!(manager.race(|| endless(manager), &[], |_, _| "other"), Some("other"));
        assert_eq!(manager.race(|| "own", &[], |other, _| endless(other)), Some("own"));
        let wide = || {
            let words = manager.without_sifting(|| equal_words(manager, 12));
            (0..10_000).for_each(|_| drop(&words & &words));
            "wide"
        };
        assert_eq!(manager.race(wide, &[], |other, _| endless(other)), None);
        wide()
    });
    assert_eq!(ended, Ok("wide"));
}

#[test]
fn three_functions_intersect_if_their_conjunction_is_not_false() {
    let ended = run(&Vec::from_iter(0..BITS), &Budget::default(), |manager| {
        let mut random = fastrand::Rng::with_seed(0);
        let mut literal = || {
            let var = vars().nth(random.usize(..2 * BITS)).expect("a variable");
            manager.minterm([(var, random.bool())])
        };
        let mut functions = vec![manager.constant(true), manager.constant(false)];
        functions.extend((0..12).map(|_| literal() & (literal() | literal() & literal())));
        for (f, g) in functions.iter().flat_map(|f| functions.iter().map(move |g| (f, g))) {
            for h in functions.iter().flat_map(|h| [h.clone(), !h]) {
                assert_eq!(f.intersects_within(g, &h), !(f & g & &h).is_false());
            }
        }
    });
    assert_eq!(ended, Ok(()));
}

#[test]
fn bits_on_top_that_nothing_reads_stay_there() {
    let ended = run(&[8, 0, 1, 2, 3, 4, 5, 6, 7], &Budget::default(), |manager| {
        let _words = equal_words(manager, 4);
        assert!(manager.reorder(&[7, 6, 5, 4, 3, 2, 1, 0, 8]));
        assert_eq!(manager.order(), [8, 7, 6, 5, 4, 3, 2, 1, 0]);
        manager.sift();
        manager.order()[0]
    });
    assert_eq!(ended, Ok(8));
}

#[test]
fn a_settled_order_comes_back_after_other_work() {
    let order = Vec::from_iter(0..16);
    let ended = run(&order, &Budget::default(), |manager| {
        manager.settle_order();
        let words = manager.aside(|| {
            let words = equal_words(manager, 8);
            manager.sift();
            assert_ne!(manager.order(), order);
            words
        });
        assert_eq!(words, equal_words(manager, 8));
        manager.order()
    });
    assert_eq!(ended, Ok(order));
}

#[test]
fn bits_go_on_top_for_a_while_unless_that_takes_more_nodes() {
    let order = [0, 4, 1, 5, 2, 6, 3, 7];
    let orders = run(&order, &Budget::default(), |manager| {
        let _equal = equal_words(manager, 4);
        let during = [[3, 7], [2, 3]].map(|bits| manager.with_on_top(&bits, || manager.order()));
        (during, manager.order())
    });
    let raised = vec![3, 7, 0, 4, 1, 5, 2, 6];
    assert_eq!(orders, Ok(([raised, order.to_vec()], order.to_vec())));
}

#[test]
fn a_grown_cache_has_the_results_that_it_had() {
    let mut cache = Cache::new(64);
    let key = |n: u32| Key::binary(Op::And, Edge(n), Edge(n + 1));
    for n in 1..200 {
        cache.put(key(n), Edge(n));
    }
    let held = |cache: &Cache| Vec::from_iter((1..200).map(|n| cache.get(key(n))));
    let before = held(&cache);
    cache.grow(256);
    assert!(before.iter().flatten().count() > 32 && held(&cache) == before);
    cache.clear(16);
    assert!(cache.len() == 16 && held(&cache).iter().all(Option::is_none));
}

#[test]
fn operands_of_two_managers_are_caught() {
    let uses: [fn(&Bdd, &Bdd); 7] = [
        |ours, theirs| drop(ours & theirs),
        |ours, theirs| drop(ours.ite(ours, theirs)),
        |ours, theirs| drop(ours.exists(theirs)),
        |ours, theirs| _ = ours == theirs,
        |ours, theirs| drop(ours.manager().all([theirs.clone()])),
        |ours, theirs| drop(ours.manager().export(std::slice::from_ref(theirs))),
        |ours, theirs| drop(ours.manager().export_sifted(std::slice::from_ref(theirs), 1)),
    ];
    // `run` asks for work that is `Send`, so a function gets from one run to another only in this way.
    thread_local!(static THEIRS: std::cell::Cell<Option<Bdd>> = const { std::cell::Cell::new(None) });
    for mix in uses {
        let keep = |manager: &Manager| THEIRS.set(Some(manager.var(Var::current(1))));
        run(&[0, 1], &Budget::default(), keep).unwrap();
        let mixed = |manager: &Manager| mix(&manager.var(Var::current(0)), &THEIRS.take().unwrap());
        let panic = std::panic::catch_unwind(|| run(&[0, 1], &Budget::default(), mixed));
        assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"the operands are of two managers"));
    }
}
