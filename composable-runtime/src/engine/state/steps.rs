//! A count of the steps that walks take, so that a test can check a cost with no clock.

#[inline(always)]
pub(super) fn count_step() {
    #[cfg(test)]
    tests::STEPS.set(tests::STEPS.get() + 1);
}

#[cfg(test)]
mod tests;
