//! Work on every core, whose results come out in order.

use std::sync::{Mutex, mpsc};
use std::thread;

use crate::output::Failure;

/// How many items may be begun after the one that is due, and how many parts each may hold back before its worker
/// waits. Together they bound the memory when the output is read slowly.
const ITEMS_AHEAD: usize = 1024;
const PARTS_AHEAD: usize = 4;

/// Does the work for each item, and hands over the parts that it sends, in the order of the items. Sending returns
/// `false` once handing over has failed.
pub fn in_order<T: Sync, Part: Send>(
    items: &[T],
    work: impl Fn(&T, &mut dyn FnMut(Part) -> bool) + Sync,
    mut hand_over: impl FnMut(Part) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let workers = thread::available_parallelism().map_or(1, usize::from).min(items.len());
    if workers <= 1 {
        return items.iter().try_for_each(|item| {
            let mut outcome = Ok(());
            work(item, &mut |part| {
                if outcome.is_ok() {
                    outcome = hand_over(part);
                }
                outcome.is_ok()
            });
            outcome
        });
    }
    let pending = Mutex::new(items.iter());
    thread::scope(|scope| {
        // Each item has a channel for its parts, and the receivers queue up in the order of the items.
        let (queue, receivers) = mpsc::sync_channel(ITEMS_AHEAD);
        for queue in std::iter::repeat_n(queue, workers) {
            let (pending, work) = (&pending, &work);
            let take = move || {
                let mut pending = pending.lock().ok()?;
                let (item, (sender, receiver)) = (pending.next()?, mpsc::sync_channel(PARTS_AHEAD));
                queue.send(receiver).ok().map(|()| (item, sender))
            };
            scope.spawn(move || {
                while let Some((item, sender)) = take() {
                    work(item, &mut |part| sender.send(part).is_ok());
                }
            });
        }
        receivers.into_iter().flatten().try_for_each(hand_over)
    })
}
