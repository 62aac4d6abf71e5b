//! Tests of the library's interface and of the command, in one binary so that they link once.

mod architecture;
mod command;
mod copl;
mod docs;
mod evaluators;
mod expect;
mod fill;
mod fuzz;
mod latex;
mod limits;
mod marking;
mod pasted;
mod programs;
mod reasons;
mod released;
mod rule_files;
mod slides;
mod sound;
mod support;
mod systems;
mod textbooks;
mod theorems;
mod traces;
mod typeset;
mod verify;
