//! Every operator and terminal, declared once. Text, sliders, breeding and the manual read this table.

/// A constant that an operator takes after its inputs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    pub name: &'static str,
    /// Used when the text leaves it out.
    pub default: f32,
    /// The range that sliders and breeding use.
    pub usual: [f32; 2],
    /// The range that text may give.
    pub limit: [f32; 2],
}

/// One row of the table.
#[derive(Debug)]
pub(crate) struct Spec {
    pub name: &'static str,
    pub inputs: &'static [&'static str],
    pub parameters: &'static [Parameter],
    /// Whether it is random, and so takes a salt as its last argument.
    pub salted: bool,
    /// Whether a sample reads its input at other places than its own.
    pub neighbourhood: bool,
    /// Rough nanoseconds a sample at thumbnail size, for bounding the cost of bred trees.
    pub cost: f32,
    pub help: &'static str,
}

const fn parameter(
    name: &'static str,
    default: f32,
    usual: [f32; 2],
    limit: [f32; 2],
) -> Parameter {
    Parameter { name, default, usual, limit }
}

const fn share(name: &'static str, default: f32) -> Parameter {
    parameter(name, default, [0.0, 1.0], [0.0, 1.0])
}

/// Features per frame.
const fn scale(default: f32, low: f32, high: f32) -> Parameter {
    parameter("scale", default, [low, high], [0.01, 1000.0])
}

const fn bound(name: &'static str, default: f32) -> Parameter {
    parameter(name, default, [default - 0.25, default + 0.25], [-1e9, 1e9])
}

const CUT: Parameter = parameter("depth", 0.5, [0.15, 0.9], [0.0, 1.0]);
const AGE: Parameter = share("age", 0.5);
const VALLEYS: Parameter = parameter("scale", 1.0, [0.5, 1.8], [0.05, 100.0]);
const VALUE: Parameter = parameter("value", 0.5, [-1.0, 2.0], [-1e18, 1e18]);
const EXPONENT: Parameter = parameter("smoothness", 2.0, [0.5, 4.5], [0.0, 20.0]);
const WIDTH: Parameter = parameter("width", 0.75, [0.2, 2.0], [0.0, 1000.0]);
const DIRECTION: Parameter = parameter("direction", 0.0, [0.0, 1.0], [-1000.0, 1000.0]);
const ROUGHNESS: Parameter = share("roughness", 0.5);
const LEVEL: Parameter = parameter("level", 0.5, [0.1, 0.9], [-1000.0, 1000.0]);
const SOFTNESS: Parameter = parameter("softness", 0.1, [0.01, 0.4], [0.0, 1000.0]);

macro_rules! operators {
    ($($op:ident $name:literal ($($input:ident),*) [$($parameter:expr),*] $($flag:ident)* ; $cost:literal $help:literal)*) => {
        /// An operator or terminal.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) enum Op { $($op),* }

        impl Op {
            pub(crate) const ALL: &[Op] = &[$(Op::$op),*];

            pub(crate) fn spec(self) -> &'static Spec {
                const SPECS: &[Spec] = &[$(Spec {
                    name: $name,
                    inputs: &[$(stringify!($input)),*],
                    parameters: &[$($parameter),*],
                    salted: (0 $(| $flag)*) & SALTED != 0,
                    neighbourhood: (0 $(| $flag)*) & NEIGHBOURHOOD != 0,
                    cost: $cost,
                    help: $help,
                }),*];
                &SPECS[self as usize]
            }
        }
    };
}

const SALTED: u8 = 1;
const NEIGHBOURHOOD: u8 = 2;

operators! {
    // The published set.
    Plus "plus" (a, b) []; 0.2 "a + b"
    Minus "minus" (a, b) []; 0.2 "a - b"
    Multiply "multiply" (a, b) []; 0.2 "a times b"
    Negative "negative" (a) []; 0.2 "-a"
    Sin "sin" (a) []; 0.6 "Sine, in radians"
    Cos "cos" (a) []; 0.6 "Cosine, in radians"
    Tan "tan" (a) []; 1.2 "Tangent, in radians"
    Atan "atan" (a) []; 0.8 "Arc tangent"
    MyLog "myLog" (a) []; 0.6 "log(abs a), or 0 at 0"
    MySqrt "mySqrt" (a) []; 0.3 "sqrt(abs a)"
    MyDivide "myDivide" (a, b) []; 0.3 "a / b, or a where b is 0"
    MyMod "myMod" (a, b) []; 0.4 "a - b floor(a / b), or 0 where b is 0"
    MyPower "myPower" (a, b) []; 1.6 "a to the power b, or 0 where that is not a finite real number"
    Smooth "smooth" (a) [] NEIGHBOURHOOD; 5.0 "The mean over a disc of radius 5 reference cells"
    GradientX "gradientX" (a) [] NEIGHBOURHOOD; 1.5 "The rise eastward over one reference cell"
    GradientY "gradientY" (a) [] NEIGHBOURHOOD; 1.5 "The rise southward over one reference cell"
    Fft "FFT" (a) [] NEIGHBOURHOOD; 40.0 "The modulus of the centred Fourier transform of the home frame"
    FftGen "fftGen" () [EXPONENT] SALTED; 4.0 "Spectral synthesis with amplitude 1/f^smoothness; mean 0.5, deviation 0.2"
    Rand "rand" () [] SALTED; 3.0 "Uniform 0 to 1 on the reference lattice, interpolated"
    Gauss "gauss" () [WIDTH] SALTED; 2.0 "A bell at the frame's centre, of deviation 0.2 width"
    Sphere "sphere" () [WIDTH] SALTED; 2.0 "A hemisphere at a random centre, of radius 0.5 width"
    Plane "plane" () [DIRECTION] SALTED; 1.0 "A ramp from 0 to 1 in one of 8 directions"
    Step "step" () [DIRECTION] SALTED; 1.0 "A step from 0 to 1 in one of 4 directions"

    // Landform terminals, all about 0 to 1.
    Hills "hills" () [scale(2.0, 0.7, 8.0), ROUGHNESS] SALTED; 4.0 "Rolling fractal hills"
    Ridged "ridged" () [scale(1.5, 0.7, 5.0), ROUGHNESS] SALTED; 5.0 "Sharp crests, rugged at the top and smooth in the hollows"
    Billow "billow" () [scale(1.5, 0.7, 5.0), ROUGHNESS] SALTED; 5.0 "Rounded swells with creases between them"
    Massif "massif" () [scale(1.0, 0.5, 2.0), ROUGHNESS] SALTED; 10.0 "Mountains shaped by rivers: branching valleys between ridgelines"
    Dunes "dunes" () [scale(8.0, 4.0, 16.0), DIRECTION] SALTED; 20.0 "Wind-blown crests with a long back and a steep slip face"
    Cells "cells" () [scale(4.0, 2.0, 9.0), share("bevel", 0.4)] SALTED; 40.0 "Blocks of different height, parted by cracks"
    Towers "towers" () [scale(6.0, 3.0, 11.0), share("steepness", 0.5)] SALTED; 16.0 "Karst towers on a plain"
    Craters "craters" () [scale(2.5, 1.2, 5.0), share("density", 0.6)] SALTED; 22.0 "Impact craters of every size"
    Cones "cones" () [scale(2.5, 1.5, 5.0), share("crater", 0.4)] SALTED; 10.0 "A field of volcanic cones"
    Volcano "volcano" () [parameter("width", 1.0, [0.6, 1.6], [0.01, 1000.0]), share("crater", 0.4)] SALTED; 6.0 "One volcano at the frame's centre"
    Midpoint "midpoint" () [parameter("M", 0.5, [0.2, 0.9], [0.0, 10.0]), parameter("E", 2.0, [1.7, 2.6], [1.1, 10.0]), parameter("W", 0.45, [0.3, 0.6], [0.0, 1.0])] SALTED; 25.0 "Recursive midpoint displacement: height M, smoothness E, water W"
    Folds "folds" () [scale(2.5, 1.2, 5.0), DIRECTION] SALTED; 10.0 "A grain of long ridges, where folded beds of hard rock stand out"

    // Landform operators, made for inputs of about 0 to 1.
    Erode "erode" (a) [parameter("depth", 0.5, [0.1, 1.0], [0.0, 10.0]), scale(7.0, 3.0, 16.0)] SALTED NEIGHBOURHOOD; 32.0 "Cuts branching gullies down the slopes"
    Dissect "dissect" (a) [CUT, AGE, VALLEYS, share("texture", 0.6)] SALTED NEIGHBOURHOOD; 90.0 "Erodes it by rivers, into joined valleys that drain"
    Glaciate "glaciate" (a) [CUT, AGE, VALLEYS, share("ice", 0.5)] SALTED NEIGHBOURHOOD; 90.0 "As dissect, with the main valleys scoured into troughs; under a sea they are fjords"
    Floodplain "floodplain" (a) [CUT, AGE, VALLEYS, share("silt", 0.4)] SALTED NEIGHBOURHOOD; 90.0 "As dissect, with plains of silt along the rivers"
    Fans "fans" (a) [CUT, AGE, VALLEYS, share("gravel", 0.5)] SALTED NEIGHBOURHOOD; 90.0 "As dissect, with a fan of gravel where each stream leaves the heights"
    Warp "warp" (a) [parameter("amount", 0.35, [0.05, 0.7], [0.0, 1.0]), scale(2.0, 0.7, 8.0)] SALTED NEIGHBOURHOOD; 14.0 "Pushes the land sideways, bending straight lines and circles"
    Roughen "roughen" (a) [parameter("amount", 0.4, [0.05, 1.0], [0.0, 10.0]), scale(8.0, 3.0, 20.0)] SALTED; 4.0 "Adds rocky detail"
    Terrace "terrace" (a) [parameter("steps", 6.0, [3.0, 14.0], [0.1, 1000.0]), share("sharpness", 0.6)]; 1.0 "Turns slopes into uneven benches and cliffs"
    Mesa "mesa" (a) [LEVEL, share("sharpness", 0.6)]; 0.8 "Raises what is above a level into a table, with a cliff and a skirt"
    Canyon "canyon" (a, course) [parameter("width", 0.15, [0.05, 0.35], [0.001, 10.0]), parameter("depth", 0.6, [0.2, 1.2], [-10.0, 10.0])]; 0.8 "Cuts a gorge in a wherever course is 0.5"
    Curve "curve" (a) [parameter("bend", 1.5, [-3.0, 3.0], [-10.0, 10.0])]; 0.8 "Sharpens peaks over wide valleys or, when negative, sinks gorges in uplands"
    Basin "basin" (a) [parameter("level", 0.35, [0.15, 0.55], [-1000.0, 1000.0])]; 0.4 "Fills what is below a level with a gentle plain"
    Fold "fold" (a) [LEVEL]; 0.3 "Turns what is above a level downward, leaving a crest"
    Invert "invert" (a) []; 0.2 "1 - a"
    Stretch "stretch" (a) [bound("low", 0.0), bound("high", 1.0)]; 0.4 "Takes low to 0 and high to 1, and compresses what lies beyond"
    Mix "mix" (a, b) [share("share", 0.5)]; 0.2 "A share of b, and the rest of a"
    SmoothMin "smoothMin" (a, b) [SOFTNESS]; 0.4 "The lower of the two, with a rounded join"
    SmoothMax "smoothMax" (a, b) [SOFTNESS]; 0.4 "The higher of the two, with a rounded join"
    Blend "blend" (a, b, mask) [LEVEL, SOFTNESS]; 0.4 "a where the mask is below a level, and b above it"
    Sea "sea" (a) [parameter("level", 0.35, [0.1, 0.7], [-1000.0, 1000.0])]; 0.4 "As the outermost operator, floods what is below a level, with shores"

    Lock "lock" (a) []; 0.0 "a, kept as it is by breeding"
    Constant "constant" () [VALUE]; 0.1 "One value everywhere; a bare number means the same"
}

impl Op {
    pub(crate) fn name(self) -> &'static str {
        self.spec().name
    }

    /// Whether it routes rivers over its input.
    pub(crate) fn erodes(self) -> bool {
        (Self::Dissect..=Self::Fans).contains(&self)
    }

    /// The operator called `name` in any letter case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = if name.eq_ignore_ascii_case("times") { "multiply" } else { name };
        Self::ALL.iter().copied().find(|op| op.name().eq_ignore_ascii_case(name))
    }

    /// How it is written, such as `erode(a, depth, scale, salt)`.
    pub(crate) fn signature(self) -> String {
        let spec = self.spec();
        let parameters = spec.parameters.iter().map(|parameter| parameter.name);
        let arguments: Vec<&str> = spec
            .inputs
            .iter()
            .copied()
            .chain(parameters)
            .chain(spec.salted.then_some("salt"))
            .collect();
        format!("{}({})", spec.name, arguments.join(", "))
    }
}
