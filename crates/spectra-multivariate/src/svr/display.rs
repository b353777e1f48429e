use std::fmt;

use super::{Setting, Svr};

/// Such as "svr (rbf, cost 100×, epsilon 0.1, gamma 0.2×)", where × marks a factor of the data's scale.
impl fmt::Display for Svr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "svr ({}", if self.gamma.is_some() { "rbf" } else { "linear" })?;
        for (name, setting) in
            [("cost", Some(self.cost)), ("epsilon", Some(self.epsilon)), ("gamma", self.gamma)]
        {
            match setting {
                Some(Setting::Absolute(value)) => write!(f, ", {name} {value}")?,
                Some(Setting::Relative(factor)) => write!(f, ", {name} {factor}×")?,
                None => {}
            }
        }
        f.write_str(")")
    }
}
