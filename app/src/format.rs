//! The library's numbers in words.

pub use picket_base_ui::format::*;

pub fn people(number: u64) -> String {
    match number {
        0 => "nobody yet".into(),
        1 => "1 person".into(),
        _ => format!("{} people", grouped(number)),
    }
}

/// What follows "will", where at least one of the two is not 0.
pub fn gain_and_loss(gained: u64, lost: u64) -> String {
    match (gained, lost) {
        (_, 0) => format!("gain {}", count(gained, "picture")),
        (0, _) => format!("lose {}", count(lost, "picture")),
        _ => format!("gain {} and lose {}", count(gained, "picture"), grouped(lost)),
    }
}

pub fn bytes(size: u64) -> String {
    const KIB: u64 = 1024;
    const MIB: u64 = KIB * KIB;
    let (unit, name) = match size {
        0..KIB => return count(size, "byte"),
        KIB..MIB => (KIB, "KiB"),
        _ => (MIB, "MiB"),
    };
    match (size * 10 + unit / 2) / unit {
        tenths if tenths % 10 == 0 => format!("{} {name}", tenths / 10),
        tenths => format!("{}.{} {name}", tenths / 10, tenths % 10),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_rounded_to_a_tenth() {
        assert_eq!([1023, 1536, 50 << 20].map(bytes), ["1,023 bytes", "1.5 KiB", "50 MiB"]);
    }
}
