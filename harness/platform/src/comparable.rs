//! Comparing two values by `PartialEq` where no code knows the types of both.
//!
//! `Any` would do it for types that borrow nothing, but a function's result may borrow from its row.

use std::any::TypeId;
use std::marker::PhantomData;

/// The id of the type with each of its lifetimes made `'static`.
pub fn type_id<T: ?Sized>() -> TypeId {
    trait Marker {
        fn marked(&self) -> TypeId
        where
            Self: 'static;
    }

    impl<T: ?Sized> Marker for PhantomData<T> {
        fn marked(&self) -> TypeId
        where
            Self: 'static,
        {
            TypeId::of::<T>()
        }
    }

    // SAFETY: the marker holds nothing that could dangle, and lifetimes are gone by the time that code is generated.
    let marker = unsafe { std::mem::transmute::<&dyn Marker, &(dyn Marker + 'static)>(&PhantomData::<T>) };
    marker.marked()
}

/// A value that can be compared with another of its type.
pub struct Comparable<'a>(Box<dyn Held + 'a>);

impl<'a> Comparable<'a> {
    /// Forgets the value's type.
    pub fn new<T: PartialEq + ?Sized>(value: &'a T) -> Self {
        Self(Box::new(value))
    }

    /// `None` if the two differ in type by more than lifetimes.
    pub fn equals(&self, other: &Comparable<'_>) -> Option<bool> {
        self.0.equals(&*other.0)
    }
}

/// Only references implement it.
trait Held {
    fn referent_type(&self) -> TypeId;
    fn equals(&self, other: &dyn Held) -> Option<bool>;
}

impl<T: PartialEq + ?Sized> Held for &T {
    fn referent_type(&self) -> TypeId {
        type_id::<T>()
    }

    fn equals(&self, other: &dyn Held) -> Option<bool> {
        // SAFETY: `other` is a reference to a `T` in all but lifetimes, and both outlive this call. Only an `eq` that
        // stored a part of one value in the other could tell the difference.
        (self.referent_type() == other.referent_type())
            .then(|| **self == **unsafe { &*std::ptr::from_ref(other).cast::<&T>() })
    }
}
