# Brazil's register of licensed stations, as Anatel exports it.
name: Anatel
recognised_by: [NumEstacao, FreqTxMHz, PotenciaTransmissorWatts]
columns:
  site: NumEstacao
  operator: NomeEntidade
  technology: Tecnologia
  latitude: Latitude
  longitude: Longitude
  height: {column: AlturaAntena, unit: m}
  azimuth: Azimute
  downtilt: {column: AnguloElevacao, default: -10 to 10}
  gain: {column: GanhoAntena, unit: dBi}
  h_beamwidth: AnguloMeiaPotenciaAntena
  front_to_back: FrenteCostaAntena
  frequency: {column: FreqTxMHz, unit: MHz}
  power: {column: PotenciaTransmissorWatts, unit: W}
ignore: [
  Status.state, NumFistel, NumServico, NumAto, EnderecoEstacao, EndComplemento, SiglaUf, CodMunicipio,
  Municipio.NomeMunicipio, DesignacaoEmissao, tipoTecnologia, meioAcesso, FreqRxMHz, CodTipoClasseEstacao,
  ClassInfraFisica, CompartilhamentoInfraFisica, CodTipoAntena, CodEquipamentoAntena, Polarizacao,
  CodEquipamentoTransmissor, CodDebitoTFI, DataLicenciamento, DataPrimeiroLicenciamento, NumRede, _id, DataValidade,
  NumFistelAssociado, NomeEntidadeAssociado,
]
tilt_sign: unknown  # it differs from one operator to the next
tilt_covers: level too
assumptions:
  - The Anatel register gives gain with no unit, and it is taken as dBi.
  - The Anatel register gives one tilt, and it is taken as mechanical. About 15% of its tilts look like vertical beamwidths, so a level beam is covered too.
  - Each Anatel row is taken as one transmitter at full power all the time, with no feeder loss.
  - Anatel heights are taken as above the ground, for rooftop and indoor stations too.
