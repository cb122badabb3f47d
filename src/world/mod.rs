//! What the designer declares: ecotopes, the sketch and its features.
