//! Requests and replies, as the page has them.

mod exports;
mod written;

use serde_json::{Value, json};

fn ask(request: &Value) -> Value {
    serde_json::from_slice(&super::answer(request.to_string().as_bytes()).unwrap()).unwrap()
}

/// Someone who practises at the written level. Lines are counted from the root, each before its premises.
struct Student {
    request: Value,
    reply: Value,
}

impl Student {
    fn new(system: &str, query: &str) -> Student {
        let request = json!({"mode": "practise", "system": system, "query": query, "work": {}});
        let mut student = Student {
            request,
            reply: Value::Null,
        };
        student.send(json!({}));
        student
    }

    /// The reply to the work so far, with some more keys.
    fn with(&self, more: Value) -> Value {
        let mut request = self.request.clone();
        request
            .as_object_mut()
            .unwrap()
            .extend(more.as_object().unwrap().clone());
        ask(&request)
    }

    fn send(&mut self, more: Value) -> &mut Student {
        self.reply = self.with(more);
        assert!(
            self.reply["worksheet"].is_object(),
            "{}\n{}",
            self.request,
            self.reply
        );
        self.request["work"] = self.reply["worksheet"]["work"].clone();
        self
    }

    fn lines(&self) -> &[Value] {
        self.reply["worksheet"]["lines"].as_array().unwrap()
    }

    fn column(&self, key: &str) -> Vec<&str> {
        self.lines()
            .iter()
            .map(|it| it[key].as_str().unwrap_or_default())
            .collect()
    }

    fn edit(&mut self, line: usize, mut edit: Value) -> &mut Student {
        edit["step"] = self.lines()[line]["step"].clone();
        self.send(json!({"edits": [edit]}))
    }

    fn pick(&mut self, line: usize, rule: &str) -> &mut Student {
        self.edit(line, json!({"action": "pick", "rule": rule}))
    }

    fn put(&mut self, step: &Value, place: usize, text: &str) {
        self.request["work"]["steps"][step.as_u64().unwrap() as usize]["parts"]
            [place.to_string()] = text.into();
    }

    fn write(&mut self, line: usize, place: usize, text: &str) -> &mut Student {
        self.put(&self.lines()[line]["step"].clone(), place, text);
        self.send(json!({}))
    }

    fn hint(&self, stage: u8) -> Value {
        self.with(json!({"stage": stage}))["worksheet"]["hint"].clone()
    }

    /// Does all that the last stage of each hint says, until there is none. Returns how many there were.
    fn follow_hints(&mut self, most: usize) -> usize {
        for count in 0..most {
            let hint = self.hint(3);
            if hint["step"].is_null() {
                return count;
            }
            self.send(
                json!({"edits": [{"action": "pick", "step": hint["step"], "rule": hint["rule"]}]}),
            );
            self.copy_out(&hint["step"], &hint["solution"]["conclusion"]);
            self.send(json!({}));

            let wanted = hint["solution"]["premises"].as_array().unwrap();
            let step = hint["step"].as_u64().unwrap() as usize;
            let premises = |it: &Student| {
                it.request["work"]["steps"][step]["premises"]
                    .as_array()
                    .cloned()
                    .unwrap_or_default()
            };
            for count in
                premises(self).len().min(wanted.len())..premises(self).len().max(wanted.len())
            {
                let action = if count < wanted.len() { "add" } else { "drop" };
                self.send(json!({"edits": [{"action": action, "step": step}]}));
            }
            for (step, parts) in premises(self).iter().zip(wanted) {
                self.copy_out(step, parts);
            }
            self.send(json!({}));
        }
        most
    }

    /// Writes those of the parts that the page does not have already.
    fn copy_out(&mut self, step: &Value, parts: &Value) {
        let line = self
            .lines()
            .iter()
            .find(|it| it["step"] == *step)
            .unwrap()
            .clone();
        self.request["work"]["steps"][step.as_u64().unwrap() as usize]["parts"] = json!({});
        for part in line["parts"].as_array().unwrap() {
            let place = part["place"].as_u64().unwrap() as usize;
            if part["copied"] != parts[place] {
                self.put(step, place, parts[place].as_str().unwrap());
            }
        }
    }
}
