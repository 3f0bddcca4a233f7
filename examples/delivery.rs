//! Composes a sender, a lossy channel and a receiver by their rules, and asks whether a message arrives.

use fuzzy_kripke::{Formula, Godel, KripkeModel, Result, Rules, Solver};

/// How plausible it is that the channel loses a message, and that the receiver then hangs up for good.
const LOSS: f64 = 0.7;
const HANG_UP: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Sender {
    Idle,
    Ready,
    Waiting,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Channel {
    Empty,
    Message,
    Ack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Receiver {
    Listening,
    Holding,
    Gone,
}

type System = (Sender, Channel, Receiver);

fn rules(&(sender, channel, receiver): &System, rules: &mut Rules<Godel, System>) {
    use {Channel::*, Receiver::*, Sender::*};
    match (sender, channel, receiver) {
        (Idle, ..) => rules.step("ask", (Ready, channel, receiver), 1),
        (Ready, ..) => rules.step("send", (Waiting, Message, receiver), 1),
        (Waiting, Message, Gone) => rules.step("refuse", (Waiting, Empty, Gone), 1),
        (Waiting, Message, _) => rules.step("pass", (Waiting, Empty, Holding), 1).step(
            "lose",
            (Waiting, Empty, receiver),
            LOSS,
        ),
        (Waiting, Empty, Holding) => rules.step("deliver", (Waiting, Ack, Listening), 1),
        (Waiting, Empty, _) => rules.step("timeout", (Ready, Empty, receiver), 1).step(
            "hang_up",
            (Waiting, Empty, Gone),
            if receiver == Gone { 0.0 } else { HANG_UP },
        ),
        (Waiting, Ack, _) => rules.step("done", (Idle, Empty, receiver), 1),
    };
}

fn main() -> Result<()> {
    let start = (Sender::Idle, Channel::Empty, Receiver::Listening);
    let system = KripkeModel::explore(Godel, [start], 1000, rules)?;

    // Over Gödel a box is 0 as soon as any path fails, so each property asks how plausible its failure is.
    for (property, failure) in [
        ("Every message is delivered", "EF <ask>(nu X. <!deliver>X)"),
        (
            "Every message is delivered, if the channel does not lose for ever",
            "EF <ask><(!deliver)*>(nu X. <!(deliver|lose)>X)",
        ),
    ] {
        let holds: Formula<Godel> = format!("~{failure}").parse()?;
        println!("{property}: {holds}");
        println!("{}", Solver::new().evidence(&holds, &system, format!("{start:?}").as_str())?);
    }
    Ok(())
}
