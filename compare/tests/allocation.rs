//! Every scenario is a batch call, and none of those may allocate.

use matlane_compare::{Counting, scenarios};
use matlane_crosscheck::kernels;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn no_operation_allocates() {
    for scenario in scenarios() {
        let (mut data, kernels) = ((scenario.data)(1003), kernels());
        let before = Counting::allocations();
        assert!(before > 0);
        for kernel in kernels {
            (scenario.matlane)(kernel, &mut data.job(1)).unwrap();
        }
        assert_eq!(Counting::allocations(), before, "{}", scenario.name);
    }
}
