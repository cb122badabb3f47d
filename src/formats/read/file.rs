//! One raster file, read by the format that its extension names.

use std::path::Path;

use super::{ReadOptions, Source, ascii, dted, exr, flat, glb, hgt, image, manifest, sidecar, xyz};
use crate::formats::extension;
use crate::{Error, Result};

type Reader = fn(&Path, &ReadOptions) -> Result<Source>;

/// The reader for each extension.
const READERS: [(&[&str], Reader); 12] = [
    (&["tif", "tiff"], image::open_tiff),
    (&["hgt"], |path, _| hgt::open(path)),
    (&["zip"], |path, _| hgt::open_zipped(path)),
    (&["dt0", "dt1", "dt2"], |path, _| dted::open(path)),
    (&["asc"], |path, _| ascii::open(path)),
    (&["xyz"], |path, _| xyz::open(path)),
    (&["bil", "bip", "bsq", "flt"], |path, _| flat::open_labelled(path)),
    (&["png"], image::open_png),
    (&["jpg", "jpeg", "bmp"], image::open_colours),
    (&["exr"], |path, _| exr::open(path)),
    (flat::RAW_EXTENSIONS, flat::open_raw),
    (&["glb"], |path, _| glb::open(path)),
];

fn reader_for(path: &Path) -> Option<Reader> {
    let extension = extension(path);
    READERS.iter().find(|(known, _)| known.contains(&extension.as_str())).map(|(_, read)| *read)
}

/// Whether the file's name is that of a format that [`open`] reads.
pub(super) fn is_named(path: &Path) -> bool {
    reader_for(path).is_some()
}

pub(super) fn open(path: &Path, options: &ReadOptions) -> Result<Source> {
    let read = reader_for(path).ok_or_else(|| {
        let known = READERS.map(|(known, _)| known).concat().join(", .");
        Error::invalid(format!(
            "cannot tell the format from the name. It should end in one of .{known}, .vrt"
        ))
    });
    read.and_then(|read| completed(read(path, options)?, path, options))
        .map_err(|error| error.within(path.display()))
}

/// With what the files beside it say, and then what the designer says.
pub(super) fn completed(mut source: Source, path: &Path, options: &ReadOptions) -> Result<Source> {
    sidecar::complete(path, &mut source)?;
    manifest::complete(path, &mut source);
    source.with_options(options)
}
