//! One engine for templates in several dialects.
