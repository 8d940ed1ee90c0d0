//! The routes for operators: health checks, metrics and the OpenAPI document.

pub mod health;
pub mod metrics;
pub mod openapi;
