//! Learning and using the diagram, through the real binary.

#[path = "../support/mod.rs"]
mod support;

mod import;
mod learning;
mod one_speed;
mod optimize;
mod plan;
mod sld;

use support::Shop;

const MILL: &str = "[machine]\nrpm_min = 8000\nrpm_max = 18000\n\
                    [stock]\nmin = [0, 0, -20]\nmax = [50, 80, 0]\n\
                    [[tool]]\nnumber = 1\ndiameter = 10\nflute_length = 25\nteeth = 3\n";

fn mill() -> Shop {
    let shop = Shop::new();
    shop.write("mill.toml", MILL);
    shop
}
