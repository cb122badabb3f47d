//! A graphics device whose faults come back as errors and never as panics.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use crate::{Error, Result};

/// Longer than any batch takes, even in software; past it the device counts as lost.
const LONGEST_WAIT: std::time::Duration = std::time::Duration::from_secs(300);

/// An open device and its queue. Cloning is cheap.
#[derive(Clone, Debug)]
pub(crate) struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub info: wgpu::AdapterInfo,
    pub traffic: Arc<Traffic>,
    fault: Arc<OnceLock<String>>,
}

/// Running totals of what was asked of the device.
#[derive(Debug, Default)]
pub(crate) struct Traffic {
    pub pipelines: AtomicU64,
    pub dispatches: AtomicU64,
    pub bytes_up: AtomicU64,
    pub bytes_down: AtomicU64,
}

impl Traffic {
    pub(crate) fn count(total: &AtomicU64, more: usize) {
        total.fetch_add(more as u64, Ordering::Relaxed);
    }
}

impl Gpu {
    /// The best adapter that starts, within wgpu's default limits.
    pub(crate) fn request() -> Result<Self> {
        let mut failure = None;
        for adapter in Self::adapters() {
            match Self::open(&adapter) {
                Ok(gpu) => return Ok(gpu),
                Err(error) => _ = failure.get_or_insert(error),
            }
        }
        Err(failure.unwrap_or_else(|| Error::Gpu("no graphics adapter was found".into())))
    }

    /// The adapters of every back end, best first. `WGPU_BACKEND` narrows the choice.
    pub(crate) fn adapters() -> Vec<wgpu::Adapter> {
        use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu};
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
        adapters.sort_by_cached_key(|adapter| {
            let wgpu::AdapterInfo { device_type: kind, backend, .. } = adapter.get_info();
            (kind == Cpu, backend == wgpu::Backend::Gl, kind != DiscreteGpu, kind != IntegratedGpu)
        });
        adapters
    }

    /// A device of its own. The window's is never shared: wgpu cannot resize a surface while another thread submits.
    pub(crate) fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let (device, queue) =
            pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor::default()))
                .map_err(|error| {
                    Error::Gpu(format!("the graphics adapter would not start ({error})"))
                })?;
        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            _ = on_error.set(format!("the GPU failed ({error})"))
        }));
        device.set_device_lost_callback(move |_, _| _ = on_loss.set("the GPU was lost".into()));
        Ok(Self { device, queue, info: adapter.get_info(), traffic: Arc::default(), fault })
    }

    /// False on a Linux machine with no graphics device, where asking the drivers is slow and makes them complain.
    pub(crate) fn may_be_hardware() -> bool {
        !cfg!(target_os = "linux")
            || ["/dev/dri", "/dev/nvidiactl", "/dev/dxg", "/dev/mali0"]
                .iter()
                .any(|node| std::path::Path::new(node).exists())
    }

    pub(crate) fn is_software(&self) -> bool {
        self.info.device_type == wgpu::DeviceType::Cpu
    }

    /// Whether the gallery is likely to be faster on it than on the CPU.
    pub(crate) fn suits_gallery(&self) -> bool {
        !self.is_software() && self.info.backend != wgpu::Backend::Gl
    }

    /// Fails once the device has reported any fault.
    pub(crate) fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |fault| Err(Error::Gpu(fault.clone())))
    }

    /// A compute pipeline whose bindings are laid out as its `main` uses them.
    pub(crate) fn compute_pipeline(
        &self,
        label: &str,
        source: &str,
    ) -> Result<wgpu::ComputePipeline> {
        let label = Some(label);
        let module = self.device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label,
            source: wgpu::ShaderSource::Wgsl(source.into()),
        });
        let pipeline = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: None,
            module: &module,
            entry_point: Some("main"),
            compilation_options: Default::default(),
            cache: None,
        });
        Traffic::count(&self.traffic.pipelines, 1);
        self.check().map(|()| pipeline)
    }

    pub(crate) fn buffer(&self, bytes: usize, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: bytes as u64,
            usage,
            mapped_at_creation: false,
        })
    }

    /// A new buffer that holds `words`.
    pub(crate) fn upload<T: bytemuck::Pod>(
        &self,
        words: &[T],
        usage: wgpu::BufferUsages,
    ) -> wgpu::Buffer {
        Traffic::count(&self.traffic.bytes_up, size_of_val(words));
        let buffer = self.buffer(size_of_val(words), usage | wgpu::BufferUsages::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(words));
        buffer
    }

    /// A group with the resources at bindings 0, 1 and so on.
    pub(crate) fn group<'a>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout,
            entries: &entries,
        })
    }

    /// Runs `pipeline` once, with `resources` at bindings 0, 1 and so on.
    pub(crate) fn dispatch(
        &self,
        pass: &mut wgpu::ComputePass,
        pipeline: &wgpu::ComputePipeline,
        resources: &[wgpu::BindingResource],
        groups: [u32; 2],
    ) {
        let bindings = self.group(&pipeline.get_bind_group_layout(0), resources.iter().cloned());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.dispatch_workgroups(groups[0], groups[1], 1);
        Traffic::count(&self.traffic.dispatches, 1);
    }

    /// Waits for submitted work, then reads a buffer made for mapping.
    pub(crate) fn download<T: bytemuck::Pod>(&self, buffer: &wgpu::Buffer) -> Result<Vec<T>> {
        self.check()?;
        let (sender, receiver) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |result| _ = sender.send(result));
        let waited = self
            .device
            .poll(wgpu::PollType::Wait { submission_index: None, timeout: Some(LONGEST_WAIT) });
        self.check()?;
        let lost = || Error::Gpu("the GPU stopped answering".into());
        waited
            .ok()
            .and_then(|_| receiver.recv_timeout(LONGEST_WAIT).ok()?.ok())
            .ok_or_else(lost)?;
        let bytes = buffer.get_mapped_range(..).map_err(|_| lost())?;
        Traffic::count(&self.traffic.bytes_down, bytes.len());
        Ok(bytemuck::cast_slice(&bytes).to_vec())
    }
}
