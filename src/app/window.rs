//! Opening the window, on whichever graphics back end works.

use std::path::PathBuf;
use std::time::{SystemTime, UNIX_EPOCH};

use eframe::egui_wgpu::WgpuSetup;
use wgpu::Backends;

use super::opened::Opened;
use super::{Designer, Launch, icon, storage};
use crate::eval::Device;
use crate::{Error, Result};

/// Opens the window, on `file` if one is given, and returns when it is closed.
pub fn run(file: Option<PathBuf>, device: Device) -> Result<()> {
    let opened = file.as_deref().map(Opened::read).transpose()?;
    let seed = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs());
    let mut start = Some((Launch { home: storage::usual_home(), seed, device }, opened));
    let mut first_failure = None;
    for backends in backends_to_try() {
        let create = Box::new(|creation: &eframe::CreationContext| {
            let (launch, opened) = start.take().expect("the designer starts only once");
            let mut designer = Designer::new(creation, launch);
            opened.into_iter().for_each(|opened| designer.receive(opened));
            Ok(Box::new(designer) as Box<dyn eframe::App>)
        });
        let Err(error) = eframe::run_native("Landrace", options(backends), create) else {
            return Ok(());
        };
        let may_retry = matches!(error, eframe::Error::Wgpu(_)) && start.is_some();
        first_failure.get_or_insert(error.to_string());
        if !may_retry {
            break;
        }
    }
    Err(Error::invalid(format!(
        "cannot open the window: {}. It needs a display and a graphics driver, which `landrace doctor` looks for; \
         every command in `landrace --help` works without",
        first_failure.unwrap_or_default()
    )))
}

/// All at once, which gives the best adapter, and then each alone. `WGPU_BACKEND` narrows the choice.
fn backends_to_try() -> impl Iterator<Item = Backends> {
    let all = Backends::from_env().unwrap_or(Backends::PRIMARY | Backends::GL);
    let built_in = all & wgpu::Instance::enabled_backend_features();
    let singly = [Backends::VULKAN, Backends::METAL, Backends::DX12, Backends::GL];
    [all]
        .into_iter()
        .chain(singly.into_iter().filter(move |&one| built_in.contains(one) && built_in != one))
}

fn options(backends: Backends) -> eframe::NativeOptions {
    const ICON_SIDE: u32 = 128;
    let rgba = icon::pixels(ICON_SIDE as usize).into_flattened();
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("landrace")
        .with_inner_size([1440.0, 900.0])
        .with_min_inner_size([1024.0, 640.0])
        .with_icon(egui::IconData { rgba, width: ICON_SIDE, height: ICON_SIDE });
    let mut options = eframe::NativeOptions { viewport, ..Default::default() };
    if let WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.instance_descriptor.backends = backends;
    }
    // The stock menu's Quit ends the process unasked. Without it, Cmd+Q reaches our own command.
    #[cfg(target_os = "macos")]
    {
        use winit::platform::macos::EventLoopBuilderExtMacOS;
        options.event_loop_builder = Some(Box::new(|builder| _ = builder.with_default_menu(false)));
    }
    options
}
