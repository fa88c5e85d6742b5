//! Decodes a PNG or JPEG file into pixels.

use std::fs::File;
use std::io::{Cursor, ErrorKind, Read};
use std::path::Path;

use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

/// In millions. That is enough for a competition mat at 100 pixels to the inch.
const MOST_PIXELS: usize = 50;
const MOST_MEGABYTES: usize = 50;
const SHRINK: &str = "save a smaller copy; one pixel for each millimetre is plenty";

/// Red, green and blue.
pub(super) type Pixel = [u8; 3];

/// It has at least one pixel.
#[derive(Clone)]
pub(super) struct Picture {
    pub(super) width: usize,
    pub(super) height: usize,
    /// Row by row, from the top.
    pub(super) pixels: Vec<Pixel>,
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} by {} pixels", self.width, self.height)
    }
}

/// Why a file gives no picture, as the rest of a sentence after its name, and what to do about it.
pub(super) struct Unusable(pub(super) String, pub(super) &'static str);

impl Picture {
    /// Reads the file, and turns it upright. What is transparent in it shows `ground`.
    pub(super) fn open(path: &Path, ground: Pixel) -> Result<Self, Unusable> {
        let bytes = read(path)?;
        let (picture, exif) = match bytes[..] {
            [0x89, b'P', b'N', b'G', ..] => png(&bytes, ground)?,
            [0xff, 0xd8, ..] => jpeg(&bytes)?,
            _ => {
                let help = "export it as one of those; to rename it is not enough";
                return Err(Unusable("is neither a PNG nor a JPEG picture".into(), help));
            }
        };
        Ok(picture.upright(exif.and_then(|exif| orientation(&exif)).unwrap_or(1)))
    }

    /// A copy in which each block of so many pixels across and down has become one, of their mean colour.
    pub(super) fn reduced(&self, [across, down]: [usize; 2]) -> Self {
        let (width, height) = (self.width.div_ceil(across), self.height.div_ceil(down));
        let block = |at: usize, new: usize, old: usize| at * old / new..(at + 1) * old / new;
        Self::of(width, height, |x, y| {
            let (columns, rows) = (block(x, width, self.width), block(y, height, self.height));
            let (count, mut sum) = (columns.len() * rows.len(), [0; 3]);
            for pixel in rows.flat_map(|row| &self.pixels[row * self.width..][columns.clone()]) {
                (0..3).for_each(|part| sum[part] += usize::from(pixel[part]));
            }
            sum.map(|sum| ((sum + count / 2) / count) as u8)
        })
    }

    fn of(width: usize, height: usize, pixel: impl Fn(usize, usize) -> Pixel) -> Self {
        let pixels = (0..width * height).map(|at| pixel(at % width, at / width)).collect();
        Self { width, height, pixels }
    }

    /// As a viewer shows it, given Exif's code for how the camera was held.
    fn upright(self, orientation: u16) -> Self {
        if !(2..=8).contains(&orientation) {
            return self;
        }
        let (width, height, swapped) = (self.width, self.height, orientation > 4);
        let size = if swapped { (height, width) } else { (width, height) };
        Self::of(size.0, size.1, |x, y| {
            let (x, y) = if swapped { (y, x) } else { (x, y) };
            let x = if matches!(orientation, 2 | 3 | 7 | 8) { width - 1 - x } else { x };
            let y = if matches!(orientation, 3 | 4 | 6 | 7) { height - 1 - y } else { y };
            self.pixels[y * width + x]
        })
    }
}

fn read(path: &Path) -> Result<Vec<u8>, Unusable> {
    let help = "the path counts from the folder of this file";
    let unreadable = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => Unusable("does not exist".into(), help),
        _ => Unusable(format!("cannot be read: {error}"), help),
    };
    // Opening a pipe could wait for ever.
    if !path.metadata().map_err(unreadable)?.is_file() {
        return Err(Unusable("is not a file".into(), help));
    }
    let (most, mut bytes) = (MOST_MEGABYTES * 1_000_000, Vec::new());
    let file = File::open(path).map_err(unreadable)?;
    file.take(most as u64 + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() > most {
        return Err(Unusable(format!("is larger than {MOST_MEGABYTES} MB"), SHRINK));
    }
    Ok(bytes)
}

fn damaged(error: impl std::fmt::Display) -> Unusable {
    let cause = error.to_string();
    let cause = cause.lines().next().unwrap_or_default().trim_matches(['"', '.', ' ']);
    Unusable(format!("is damaged ({cause})"), "copy or export it again")
}

/// Asked before any room is taken for the pixels.
fn admit(width: usize, height: usize) -> Result<(), Unusable> {
    match width.saturating_mul(height) {
        0 => Err(damaged("it has no pixels")),
        pixels if pixels > MOST_PIXELS * 1_000_000 => {
            let why = format!("has {width} by {height} pixels, more than {MOST_PIXELS} million");
            Err(Unusable(why, SHRINK))
        }
        _ => Ok(()),
    }
}

/// A picture, and its Exif block.
type Decoded = (Picture, Option<Vec<u8>>);

fn png(bytes: &[u8], ground: Pixel) -> Result<Decoded, Unusable> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::ALPHA | png::Transformations::STRIP_16);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    let (width, height) = (width as usize, height as usize);
    admit(width, height)?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    // Grey or three colours, and then the opacity.
    let pixels = samples.chunks_exact(frame.color_type.samples()).map(|pixel| {
        let (last, opacity) = (pixel.len() - 2, u32::from(pixel[pixel.len() - 1]));
        [0, 1, 2].map(|part: usize| {
            let (paint, ground) = (u32::from(pixel[part.min(last)]), u32::from(ground[part]));
            ((paint * opacity + ground * (255 - opacity)) / 255) as u8
        })
    });
    let exif = reader.info().exif_metadata.as_deref().map(Vec::from);
    whole(Picture { width, height, pixels: pixels.collect() }, exif)
}

fn jpeg(bytes: &[u8]) -> Result<Decoded, Unusable> {
    // Unless it is strict, the decoder fills in what a damaged file lacks.
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(usize::MAX)
        .set_max_height(usize::MAX)
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(Cursor::new(bytes), options);
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    admit(width, height)?;
    let pixels = decoder.decode().map_err(damaged)?.as_chunks().0.to_vec();
    whole(Picture { width, height, pixels }, decoder.exif().cloned())
}

fn whole(picture: Picture, exif: Option<Vec<u8>>) -> Result<Decoded, Unusable> {
    if picture.pixels.len() != picture.width * picture.height {
        return Err(damaged("its pixels do not fill it"));
    }
    Ok((picture, exif))
}

/// The tag 0x112 of an Exif block's first directory, whose entries have 12 bytes each.
fn orientation(exif: &[u8]) -> Option<u16> {
    let number = |at: usize, length: usize| {
        let digits = exif.get(at..)?.get(..length)?.iter();
        let add = |sum: usize, digit: &u8| sum << 8 | usize::from(*digit);
        Some(if exif.starts_with(b"MM") { digits.fold(0, add) } else { digits.rev().fold(0, add) })
    };
    let directory = number(4, 4)?;
    let mut entries = (0..number(directory, 2)?).map(|index| directory + 2 + 12 * index);
    Some(number(entries.find(|&entry| number(entry, 2) == Some(0x112))? + 8, 2)? as u16)
}
