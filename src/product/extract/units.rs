//! Units as short symbols, such as `mm2` and `kg/m3`, with the factor to kilograms for masses.

const PREFIXES: &[(&str, &str, f64)] = &[
    ("exa", "E", 1e18),
    ("peta", "P", 1e15),
    ("tera", "T", 1e12),
    ("giga", "G", 1e9),
    ("mega", "M", 1e6),
    ("kilo", "k", 1e3),
    ("hecto", "h", 1e2),
    ("deca", "da", 1e1),
    ("deci", "d", 1e-1),
    ("centi", "c", 1e-2),
    ("milli", "m", 1e-3),
    ("micro", "µ", 1e-6),
    ("nano", "n", 1e-9),
    ("pico", "p", 1e-12),
    ("femto", "f", 1e-15),
    ("atto", "a", 1e-18),
];

const SYMBOLS: &str = "metre:m square_metre:m2 cubic_metre:m3 gram:g second:s ampere:A kelvin:K \
    mole:mol candela:cd radian:rad steradian:sr hertz:Hz newton:N pascal:Pa joule:J watt:W \
    coulomb:C volt:V farad:F ohm:Ω siemens:S weber:Wb tesla:T henry:H degree_celsius:°C lumen:lm \
    lux:lx becquerel:Bq gray:Gy sievert:Sv";

/// How deep one unit may be defined by others. A file may define a unit by itself.
pub(super) const MOST_STEPS: u8 = 4;

#[derive(Clone, Default)]
pub(super) struct Unit {
    pub symbol: String,
    /// Its mass in grams, if it is a unit of mass.
    grams: Option<f64>,
}

impl Unit {
    /// An SI unit by its name with any prefix, such as `millimetre`. Another name is its own symbol.
    pub fn named(name: &str) -> Self {
        let name = name.trim().to_lowercase();
        let mut prefixes = PREFIXES.iter().chain([&("", "", 1.0)]);
        let si = prefixes.find_map(|(prefix, short, factor)| {
            let base = name.strip_prefix(prefix)?;
            let mut symbols = SYMBOLS
                .split_whitespace()
                .filter_map(|pair| pair.split_once(':'));
            let (_, symbol) = symbols.find(|(known, _)| *known == base)?;
            Some(Self {
                symbol: [short, symbol].concat(),
                grams: (base == "gram").then_some(*factor),
            })
        });
        si.unwrap_or(Self {
            symbol: name,
            grams: None,
        })
    }

    /// A unit such as the pound, which is so much of another.
    pub fn converted(name: &str, factor: Option<(f64, Self)>) -> Self {
        let named = Self::named(name);
        let grams = factor.and_then(|(factor, base)| Some(factor * base.grams?));
        Self {
            grams: grams.or(named.grams),
            ..named
        }
    }

    /// A product of powers of units.
    pub fn derived(mut powers: Vec<(Self, f64)>) -> Self {
        powers.sort_by(|a, b| a.0.symbol.cmp(&b.0.symbol));
        if let [(unit, 1.0)] = &powers[..] {
            return unit.clone();
        }
        let written = |sign: f64| -> Vec<String> {
            let powers = powers
                .iter()
                .map(|(unit, power)| (&unit.symbol, power * sign));
            let write = |(symbol, power): (&String, f64)| {
                if power == 1.0 {
                    symbol.clone()
                } else {
                    format!("{symbol}{power}")
                }
            };
            powers
                .filter(|(_, power)| *power > 0.0)
                .map(write)
                .collect()
        };
        let (above, under) = (written(1.0), written(-1.0));
        let above = if above.is_empty() && !under.is_empty() {
            "1".to_owned()
        } else {
            above.join("·")
        };
        let symbol = match &under[..] {
            [] => above,
            [one] => format!("{above}/{one}"),
            several => format!("{above}/({})", several.join("·")),
        };
        Self {
            symbol,
            grams: None,
        }
    }

    pub fn is_mass(&self) -> bool {
        self.grams.is_some()
    }

    /// None for another kind of unit, and for the zero that exporters write when they have no mass.
    pub fn in_kilograms(&self, value: f64) -> Option<f64> {
        let kilograms = value * self.grams? / 1e3;
        // Twelve digits, so that 20 g is 0.02 kg and not a neighbour of it.
        let rounded = format!("{kilograms:.11e}").parse().ok();
        rounded.filter(|kilograms| *kilograms > 0.0)
    }
}

/// How surely a property's name means the mass of the product itself; the least is the surest.
pub(super) fn mass_rank(name: &str) -> Option<usize> {
    let letters = name.chars().filter(|letter| letter.is_alphabetic());
    let name: String = letters.flat_map(char::to_lowercase).collect();
    let names = "mass massmeasure massofpart netweight weight grossweight totalweight masse gewicht poids peso";
    names.split(' ').position(|known| known == name)
}
