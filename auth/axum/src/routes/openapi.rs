//! Completes the OpenAPI document with the app's permissions and audit events.

use picket_auth_types::App;
use serde_json::{Value, json};
use utoipa::openapi::OpenApi;

pub fn complete(document: &OpenApi, app: &App) -> Value {
    let mut document = json!(document);
    members(document.pointer_mut("/components/schemas")).for_each(refer_to_lists);
    for operation in members(document.get_mut("paths")).flat_map(|path| members(Some(path))) {
        let parameters = operation.get_mut("parameters").and_then(Value::as_array_mut).into_iter().flatten();
        for parameter in parameters.filter(|parameter| parameter["name"] == "event") {
            parameter["schema"] = reference("AuditEvent");
        }
    }
    let events = Vec::from_iter(app.audit_events.iter().map(|(name, _)| *name));
    for (name, values) in [("Permission", &app.permissions), ("AuditEvent", &events)] {
        document["components"]["schemas"][name] = json!({"type": "string", "enum": values});
    }
    document
}

/// Points permission and event fields at their enum schemas. It recurses, since a list's schema contains that of its
/// items.
fn refer_to_lists(schema: &mut Value) {
    for (pointer, name) in
        [("/properties/permissions/items", "Permission"), ("/properties/event", "AuditEvent")]
    {
        if let Some(field) = schema.pointer_mut(pointer) {
            *field = reference(name);
        }
    }
    members(Some(schema)).for_each(refer_to_lists);
}

fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}

fn members(object: Option<&mut Value>) -> impl Iterator<Item = &mut Value> {
    object.and_then(Value::as_object_mut).into_iter().flat_map(|object| object.values_mut())
}
