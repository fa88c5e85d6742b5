//! Values that hold functions, on their way from one manager to another.

use std::marker::PhantomData;

use crate::{Bdd, Diagram, Manager, Relation};

/// A value that another manager can have a copy of. [`portable!`](crate::portable) makes a struct one.
pub trait Portable: Sized {
    /// Adds its parts to `contents`.
    fn pack(&self, contents: &mut Contents);
    /// Takes them out again.
    fn unpack(contents: &mut Contents) -> Self;
}

/// Implements [`Portable`] for a struct. The compiler asks for every field.
#[doc(hidden)]
#[macro_export]
macro_rules! portable {
    ($name:ident { $($field:ident),* $(,)? }) => {
        impl $crate::Portable for $name {
            fn pack(&self, contents: &mut $crate::Contents) {
                $($crate::Portable::pack(&self.$field, contents);)*
            }

            fn unpack(contents: &mut $crate::Contents) -> Self {
                Self { $($field: $crate::Portable::unpack(contents)),* }
            }
        }
    };
}

/// A `T` that is free of any manager, and so can go to another thread.
pub struct Parcel<T> {
    diagram: Diagram,
    numbers: Vec<usize>,
    of: PhantomData<fn() -> T>,
}

/// What is being packed or unpacked. While unpacking, the next item is the last.
pub struct Contents {
    manager: Manager,
    functions: Vec<Bdd>,
    numbers: Vec<usize>,
}

impl<T: Portable> Parcel<T> {
    /// Packs `value`, whose functions are `manager`'s.
    pub fn new(manager: &Manager, value: &T) -> Self {
        let mut all = Contents { manager: manager.clone(), functions: vec![], numbers: vec![] };
        value.pack(&mut all);
        all.functions.reverse();
        all.numbers.reverse();
        Self { diagram: manager.export(&all.functions), numbers: all.numbers, of: PhantomData }
    }

    /// A copy of the value in `manager`.
    pub fn open(&self, manager: &Manager) -> T {
        let (functions, numbers) = (manager.import(&self.diagram), self.numbers.clone());
        T::unpack(&mut Contents { manager: manager.clone(), functions, numbers })
    }
}

const PACKED: &str = "a parcel is opened as the type that was packed";

impl Portable for Bdd {
    fn pack(&self, contents: &mut Contents) {
        contents.functions.push(self.clone());
    }

    fn unpack(contents: &mut Contents) -> Self {
        contents.functions.pop().expect(PACKED)
    }
}

impl Portable for usize {
    fn pack(&self, contents: &mut Contents) {
        contents.numbers.push(*self);
    }

    fn unpack(contents: &mut Contents) -> Self {
        contents.numbers.pop().expect(PACKED)
    }
}

impl Portable for bool {
    fn pack(&self, contents: &mut Contents) {
        usize::from(*self).pack(contents);
    }

    fn unpack(contents: &mut Contents) -> Self {
        usize::unpack(contents) == 1
    }
}

impl Portable for Manager {
    fn pack(&self, _: &mut Contents) {}

    fn unpack(contents: &mut Contents) -> Self {
        contents.manager.clone()
    }
}

impl<T: Portable> Portable for Vec<T> {
    fn pack(&self, contents: &mut Contents) {
        self.len().pack(contents);
        self.iter().for_each(|item| item.pack(contents));
    }

    fn unpack(contents: &mut Contents) -> Self {
        (0..usize::unpack(contents)).map(|_| T::unpack(contents)).collect()
    }
}

impl<T: Portable> Portable for Option<T> {
    fn pack(&self, contents: &mut Contents) {
        self.is_some().pack(contents);
        self.iter().for_each(|item| item.pack(contents));
    }

    fn unpack(contents: &mut Contents) -> Self {
        bool::unpack(contents).then(|| T::unpack(contents))
    }
}

impl<A: Portable, B: Portable> Portable for (A, B) {
    fn pack(&self, contents: &mut Contents) {
        self.0.pack(contents);
        self.1.pack(contents);
    }

    fn unpack(contents: &mut Contents) -> Self {
        (A::unpack(contents), B::unpack(contents))
    }
}

impl Portable for Relation {
    fn pack(&self, contents: &mut Contents) {
        (Vec::from_iter(self.clusters().cloned()), self.quantified().clone()).pack(contents);
    }

    fn unpack(contents: &mut Contents) -> Self {
        let (clusters, quantified): (Vec<Bdd>, Bdd) = Portable::unpack(contents);
        Self::new(clusters, &quantified)
    }
}
