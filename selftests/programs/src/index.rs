// SPDX-License-Identifier: GPL-2.0
//! Threads build maps of strings, and a vector that grows by mremap is sorted.

use std::collections::BTreeMap;
use std::thread;

const THREADS: u64 = 3;
const ENTRIES: usize = 10_000;
const NUMBERS: usize = 1_000_000;

fn numbers(seed: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(seed), |x| Some(x * 48271 % 2147483647))
}

fn digest(values: impl Iterator<Item = u64>) -> u64 {
    values.fold(0, |sum, value| sum.wrapping_mul(31).wrapping_add(value))
}

fn index(seed: u64) -> BTreeMap<u64, String> {
    numbers(seed)
        .take(ENTRIES)
        .map(|key| (key, key.to_string().repeat(20)))
        .collect()
}

fn main() {
    let threads: Vec<_> = (1..=THREADS)
        .map(|seed| thread::spawn(move || index(seed)))
        .collect();
    let mut sorted = Vec::new();
    for number in numbers(7).take(NUMBERS) {
        sorted.push(number);
    }
    let maps: Vec<_> = threads.into_iter().map(|t| t.join().unwrap()).collect();

    sorted.sort_unstable();
    for map in &maps {
        let bytes = map.values().flat_map(|text| text.bytes());
        println!("{}", digest(bytes.map(u64::from)));
    }
    println!("{}", digest(sorted.into_iter()));
}
