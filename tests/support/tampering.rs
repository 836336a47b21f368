//! Small changes to JSON.

use serde_json::{Value, json};

/// The JSON pointer of every value within `value`.
pub fn pointers(value: &Value, at: &str) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Array(items) => {
            items.iter().enumerate().map(|(index, item)| (format!("{at}/{index}"), item)).collect()
        }
        Value::Object(fields) => fields.iter().map(|(name, item)| (format!("{at}/{name}"), item)).collect(),
        _ => Vec::new(),
    };
    children.into_iter().flat_map(|(at, child)| [vec![at.clone()], pointers(child, &at)].concat()).collect()
}

pub fn changed(value: &Value, by: i64) -> Value {
    match value {
        Value::Number(number) => json!(number.as_i64().unwrap().saturating_add(by)),
        Value::Bool(flag) => json!(!flag),
        Value::String(text) => json!(if text == "optimal" { "bounded" } else { "optimal" }),
        Value::Array(items) if by < 0 && !items.is_empty() => json!(items[1..]),
        Value::Array(items) => json!([&items[..], &[items.first().cloned().unwrap_or(json!(0))]].concat()),
        Value::Object(_) => json!({}),
        Value::Null => json!(by),
    }
}
