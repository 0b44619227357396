//! The bundled languages as logos lexers.
