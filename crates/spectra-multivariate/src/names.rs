use crate::Error;

/// The names of `count` components, for the heads of tables and the files of maps.
///
/// The first take the `given` names, and the rest are c2, c3 and so on. So is one whose name is a
/// bare number, as in a heading it would read as a point of an axis.
///
/// ```
/// let given = ["drug".to_owned(), "7".to_owned()];
/// assert_eq!(spectra_multivariate::component_names(&given, 3, "residual")?, ["drug", "c2", "c3"]);
/// # Ok::<(), spectra_multivariate::Error>(())
/// ```
///
/// # Errors
/// [`Error::NameTaken`] for a name that comes twice, or is `sample` or that of the `residual` column.
pub fn component_names(
    given: &[String],
    count: usize,
    residual: &str,
) -> Result<Vec<String>, Error> {
    let mut names = Vec::new();
    for component in 0..count {
        let own = given.get(component).filter(|name| name.parse::<f64>().is_err());
        let name = own.cloned().unwrap_or_else(|| format!("c{}", component + 1));
        if names.contains(&name) || name == "sample" || name == residual {
            return Err(Error::NameTaken { name });
        }
        names.push(name);
    }
    Ok(names)
}
