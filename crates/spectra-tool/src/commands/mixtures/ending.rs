use spectra_core::Stop;

use crate::summary::Summary;

/// Says why iterations ended: in words for a person, and as one word for scripts.
pub fn describe_ending(summary: &mut Summary, stop: Stop) {
    let word = match stop {
        _ if stop.is_converged() => "converged",
        Stop::IterationLimit => "iteration-limit",
        _ => "stalled",
    };
    summary.say("ending", stop).hidden("stop", word).hidden("converged", stop.is_converged());
}
