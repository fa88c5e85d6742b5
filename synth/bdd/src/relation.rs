//! A conjunction held in clusters, with each variable quantified as early as it can be.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use crate::Bdd;
use crate::clusters::{Step, steps_of, with_cubes};

/// Computes `∃ variables. set ∧ conjuncts` without forming the whole conjunction.
#[derive(Clone)]
pub struct Relation(Rc<Shared>);

struct Shared {
    /// Empty once there are `steps`.
    conjuncts: RefCell<Vec<Bdd>>,
    quantified: Bdd,
    /// They are made when they are first needed, since a game is often rewritten before it is played.
    steps: OnceCell<Vec<Step>>,
}

impl Relation {
    /// `quantified` is a cube.
    pub fn new(conjuncts: impl IntoIterator<Item = Bdd>, quantified: &Bdd) -> Self {
        Self(Rc::new(Shared {
            conjuncts: RefCell::new(conjuncts.into_iter().collect()),
            quantified: quantified.clone(),
            steps: OnceCell::new(),
        }))
    }

    /// A relation that takes the `clusters` as they are, and in this order.
    pub fn of_clusters(clusters: Vec<Bdd>, quantified: &Bdd) -> Self {
        Self(Rc::new(Shared {
            conjuncts: RefCell::default(),
            quantified: quantified.clone(),
            steps: with_cubes(clusters, quantified).into(),
        }))
    }

    /// `∃ variables. set ∧ conjuncts`.
    pub fn product(&self, set: &Bdd) -> Bdd {
        self.steps().iter().fold(set.clone(), |set, (cluster, cube)| set.and_exists(cluster, cube))
    }

    /// Functions whose conjunction is that of the conjuncts.
    pub fn clusters(&self) -> impl DoubleEndedIterator<Item = &Bdd> {
        self.steps().iter().map(|(cluster, _)| cluster)
    }

    pub(crate) fn quantified(&self) -> &Bdd {
        &self.0.quantified
    }

    fn steps(&self) -> &[Step] {
        let Shared { conjuncts, quantified, steps, .. } = &*self.0;
        steps.get_or_init(|| {
            // An interruption leaves the conjuncts for the next try.
            let steps = steps_of(conjuncts.borrow().clone(), quantified);
            conjuncts.take();
            steps
        })
    }
}
