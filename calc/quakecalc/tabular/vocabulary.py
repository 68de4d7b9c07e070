"""The words of headings and titles in the usual European languages, as patterns for `has`.

They are written in lower case and without accents. A word that is missing here is never taken for another one.
"""

import re
import unicodedata
from functools import lru_cache

_STROKED = str.maketrans("łđøıς", "ldoiσ")


@lru_cache(maxsize=1024)
def folded(text: str) -> str:
    """Return the text in lower case and without accents."""
    letters = unicodedata.normalize("NFD", text.lower()).translate(_STROKED)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def has(pattern: str, text: str) -> bool:
    """Return whether the pattern occurs in the text, whatever its case and accents."""
    return re.search(pattern, folded(text)) is not None


def any_word(words: str) -> str:
    """Return a regular expression that matches any one of the words, but not a part of a longer word.

    The words are separated by spaces. In each, `~` stands for any letters and `_` for the gap in a phrase.
    So "veloc~ time_step" matches "velocity", "velocidad", "time step" and "timestep".
    """
    options = (word.replace("~", r"[^\W\d_]*").replace("_", r"[ _'’.-]*") for word in words.split())
    return rf"(?<![^\W\d_])(?:{'|'.join(options)})(?![^\W\d_])"


# Quantities
ACCELERATION = any_word(
    "acc acce?l accn acel a[ck]?[cz]el[ae]r~ ~beschleunig~ ~versnelling~ ubrzanj~ pospes~ zrychlen~ przyspiesz~ "
    "~gyorsulas~ ivme~ ~kiihtyvyys aksel~ nxitim~ pagreit~ paatrinaj~ kiirendus убрза~ забрз~ ускорен~ прискорен~ "
    "επιταχυν~ pseudo_?acc~"
)
VELOCITY = any_word(
    "vel veloc~ pseudo_?vel~ speed ~geschwindigkeit~ vitesses? vitez~ ~snelhe~ brzin~ hitrost~ rychlost~ predkosc~ "
    "~sebesseg~ hiz(?:i|lar~)? ~hastighe~ ~nopeu[sdk]~ shpejtesi~ greit(?:is|i) greici~ atrum~ kiirus~ брзин~ скорост~ "
    "швидк~ ταχυτητ~"
)
DISPLACEMENT = any_word(
    "dis dsp displ? displacement~ ~verschiebung~ weg deplacement~ spostament~ desplazamiento~ deslocamento~ deplasar~ "
    "~verplaatsing~ poma[kc]i? pomaka pomj?eranj~ pomik~ posun~ przemieszcz~ ~elmozdulas~ yer_degistirme~ deplasman~ "
    "~forskjutning~ ~forskyvning~ ~forskydning~ flytning~ ~siirtym~ ~auslenkung~ premik~ premi[e]?stn?en~ vychylk~ "
    "zhvendosj~ poslink~ parvietojum~ siire siirde~ помера~ помјера~ пома[кц]и? помест~ перем[еі]щ~ смещен~ зміщен~ "
    "преместв~ μετακινησ~ μετατοπισ~"
)
TIME = any_word(
    "~time timestamp vrijeme vreme zeit temps tempo tiempo timp~ tijd cas czas ido zaman tid aika врем[ея] час χρονοσ "
    "secs? seconds?"
)
PERIOD = any_word("~period~ schwing(?:ungs)?dauer schwingzeit trillingstijd perijod okres~ periyo[td]~ период~ περιοδ~")
FREQUENCY = any_word(
    "~freq~ ~frekv~ frecuenc~ frecvent~ frekans~ ucestal~ ucestan~ kmitoc~ czest(?:otliw)?osc~ taajuus pulsa[tcz]i~ "
    "omega фрекв~ учестан~ ч[ае]стот~ συχνοτητ~ hz hertz cps гц"
)
FOURIER = any_word("fourier~ fas fft psd furije~ фур[ьи]~ power_spectr~ ^power$ ^phase(?:_angle)?$")
SPECTRUM = r"spe[ckt]t[re]|espe[c]?tro|widm[oa]|спект|φασμα|fourier"
RATIO = any_word(
    "normali[sz]~ normier~ normir~ normovan~ znormaliz~ genormaliseerd~ bezogen~ adimension~ amplifi[ck]a~ ratio "
    "нормир~ нормализ~ ανηγμεν~ κανονικοπ~"
)
ROW_NUMBER = any_word("no nr n i idx index row step sample point rb br")
# These mark a single value, such as a peak, whose unit need not be that of the table.
PEAK = any_word(
    "pg[avd] peak~ max~ min minim~ rms mean std full_scale scaled a_?gr? a_?max a0 gravity spitzen~ pic picco pico "
    "vrsn~ ~bodenbeschleunigung"
)
# A single value of a quantity, in more languages than PEAK has.
EXTREME = any_word(
    "pg[avd] peak~ pk max~ maks~ massim~ largest highest average spitzen~ hochst~ piek~ "
    "pic picco pico varf vrsn~ vrsna najve[ct]~ nejvetsi spickov~ szczytow~ csucs~ legnagyobb buyuk tepe huippu~ "
    "suurin topp~ storst~ didziausi~ макс~ пиков~ піков~ вршн~ највећ~ најголем~ μεγιστ~"
)
# What else has a velocity or a length in a record's header: the soil, the fault and the station.
SITE = any_word(
    "shear~ waves? rupture slip wind dist~ depth~ elev~ altit~ thickness scherwell~ ~wellengeschw~ "
    "~tiefe ~entfernung ondes? cisaillement profond~ ondas? taglio corte cortante cizalla cisalhamento profund~ "
    "~golf~ ~diepte ~afstand und(?:a|ei|elor) forfecare adancim~ val(?:a|ova|ov|ovanja|eve) talasa posmic~ smicu~ "
    "smican~ strizn~ dubin~ globin~ udaljen~ vln~ smykov~ hloubk~ fal[ia]? scinan~ poprzeczn~ glebok~ ~hullam~ "
    "melyseg~ kayma dalga~ derinli~ ~aal[lt]o~ syvyys skjuv~ skjær~ ~bolge~ djup~ dyb~ bang(?:u|os) viln~ ~laine~ "
    "волн~ вълн~ хвил~ талас~ бранов~ сдвиг~ глубин~ глибин~ дубин~ дълбоч~ διατμητ~ κυματ(?:οσ|ων) βαθοσ"
)
PULSE = any_word("~pul[sz](?:e|es|i|o|os|u|a|en|us)? ~impul[sz]~ darbe~ ~импулс~ ~импульс~ імпульс~ παλμ~")
INTENSITY = any_word(
    "husid~ arias~ i_?a ai cav cad sed housner~ intensi~ intenzi~ ~energ~ enerji~ siddet~ хусид~ ариас~ аріас~ "
    "интен[сз]~ інтенс~ [еэ]нерг~ εντασ~ ενεργει~"
)
CUMULATIVE = any_word(
    "cum [ck]umul~ a[ck]+umul~ running sum summe~ suma somm[ae] soma integral~ build_up progress~ fortschritt "
    "zbirn~ zbroj narastaj~ skumul~ halmozott osszeg~ birikimli toplam kertym~ kaupiam~ кумул~ акумул~ накоп~ "
    "натруп~ збирн~ сумм~ αθροιστ~ σωρευτ~"
)
# These name the samples as a whole, as in "velocity time history" and "data type: velocity".
SERIES = any_word(
    "time_(?:histor|series)~ (?:vs|versus|against)_time waveforms? traces? records? signal~ data(?:_type)? samples "
    "values quantity type zeit(?:verlauf|reihe)~ ~daten ~werte messgro~ donnees valeurs grandeur enregistrement~ dati "
    "valori grandezza datos valores dados registr[oa]~ serie gegevens waarden podaci vri?j?ednosti velicina zapis "
    "podatki hodnoty zaznam dane wartosci adatok veri(?:ler)? kaydi данные дані данни подаци значения запис~ "
    "δεδομενα τιμεσ καταγραφη χρονοιστορια"
)
# These tell how the samples were calculated from another record.
DERIVED = any_word(
    "deriv~ conver[ts]~ obtain~ comput~ cal[ck]ul~ calcol~ abgeleitet umgerechnet berechnet obten~ ottenut~ obtid~ "
    "obtinut~ afgeleid berekend dobi[vj]en~ izracun~ izveden~ pretvoren~ odvozen~ vypoct~ obliczon~ получен~ "
    "отриман~ добијен~ израчун~ υπολογ~"
)
INTEGRATED = any_word("integr[aeiou]~ geintegreerd scalkow~ calkow~ интегр~ проинтегр~ інтегр~ ολοκληρ~")
DIFFERENTIATED = any_word(
    "dif+eren[tzcs]i[aei](?!l)~ diferenc[io]~ derivative derivir~ derivac~ gedifferentieerd ~rozniczkow~ turev~ "
    "~диф+еренц~ παραγωγισ~"
)
WITH = any_word("with without mit ohne avec sans con senza com met cu bez без")
OUT_OF = any_word("from aus depuis desde partir dall[ae] uit iz din из от од απο")  # FROM less those that mean "of"

# Units and factors
UNIT = any_word(
    "~units? ~einheit(?:en)? unites? unita unidad~ unitat~ eenhe~ jedinic~ enot[ae] jednotk~ jednostk~ ~egyseg~ birim~ "
    "enhe[dt]~ yksikko јединиц~ единиц~ μοναδ~"
)
IN = any_word("in en em u v w i σε у в")
# As in "multiplied by", not the plural of time
TIMES = any_word(
    "times multipl~ divid~ divis[eoa]~ mal geteilt fois volte moltiplic~ veces vezes maal vermenigvuldig~ gedeeld puta "
    "pomnoz~ podi?j?el~ podziel~ krat razy inmultit~ carpi умнож~ помнож~ επι"
)
MULTIPLES = any_word(
    "tenths? hundredths? thousandths? tens hundreds thousands? millions? milli micro mili mikro centi deci zehntel~ "
    "hundertstel~ tausend~ tsd dixiemes? centiemes? milliemes? milliers? decim[aeio]s? centesim[aeio]s? "
    "mill?esim[aeio]s? migliaia milhares tienden? honderdsten? duizend~ desetin~ desetink~ stot(?:in|ink)~ tisuc~ "
    "hiljad~ tisic~ tysi[ae]c~ setnych dziesiatych zecimi sutimi miimi per_mill?e promil~ десят[ыи]~ сот[ыи]~ тысяч~ "
    "хи[лљ]~ δεκατα εκατοστα χιλι[αο]~"
)
SCALE = any_word(
    "scale scal(?:e|ing)_factor multiplier conversion_factor skalier~ massstab maßstab echelle scala escala schaal~ "
    "mnozitelj mjerilo razmera множител~ масштаб"
)

# The sampling of a record
STEP = any_word(
    "dt δ_t ∆_t delta_t time_(?:step|increment|interval)(?:_size)? step_size sampl~_(?:interval|period|step|time) "
    "equal_spacing zeit(?:schritt|intervall|inkrement)~ abtastintervall pas_de_temps pas_d_echantillonnage "
    "passo(?:_temporale|_d[ie]_(?:tempo|campionamento))? (?:paso|intervalo)_de_(?:tiempo|tempo|muestreo|amostragem) "
    "intervallo_di_campionamento pas(?:ul)?_de_timp tijdstap korak krok(?:_czasowy)? idolepes zaman_(?:adimi|araligi) "
    "tidss?teg корак шаг(?:_по_времени)? стъпка βημα"
)
RATE = any_word(
    "sampl~_(?:rate|freq~) sampled_at samples_per_sec~ sps fs abtast(?:rate|frequenz) frequence_d_echantillonnage "
    "frequenza_di_campionamento fre[cq]uencia_de_(?:muestreo|amostragem) frecventa_de_esantionare "
    "bemonsteringsfrequentie (?:frekvencija|ucestalost|brzina)_(?:uzorkovanja|odabiranja) vzorkovaci_frekvence "
    "czestotliwosc_probkowania ornekleme_(?:frekansi|hizi) частота_дискретизации συχνοτητα_δειγματοληψιασ"
)
COUNT = any_word(
    "npts ndata (?:number|no)_of_(?:data_points|points|samples|data|values) anzahl_(?:der_)?(?:werte|punkte) "
    "nombre_de_points numero_d[ie]_(?:punti|campioni|puntos|pontos|muestras) broj_(?:uzoraka|tocaka|tacaka)"
)
# These mark what a title says of an earlier state of the file, or of a calculation that uses it.
FORMER = any_word(
    "orig~ initial~ previous~ former~ old native was were before ursprung~ vorher zuvor avant prima antes oorspronk~ "
    "izvorn~ prvobitn~ puvodn~ pierwotn~ oryginal~ исходн~ изворн~ αρχικ~ (?:raw|source|integration|analysis)_$"
)
RESAMPLED = any_word(
    "(?:re|down|up|sub)_sampl~ decimat~ decimir~ diezmad~ interpol~ (?:neu|um)_abgetastet dezimiert reechantillon~ "
    "ricampion~ remuestre~ reamostr~ preuzork~"
)
FROM = any_word("from von vom aus de depuis da dal desde van iz od sa? ze? fran fra din из от од са? απο")
TO = any_word("to into auf nach a al para naar na till til la на σε")

# Directions, places in a building, and the state of a record
VERTICAL = any_word("~verti[ck]~ ver vert vrt pionow~ svisl~ uspravn~ navpicn~ fuggoleges dusey вертикал~ κατακορυφ~")
HORIZONTAL = any_word("hori[sz]ont~ orizzont~ orizont~ poziom~ vodoravn~ vodorovn~ yatay [гх]оризонт~ οριζοντ~")
BOREHOLE = any_word(
    "bore_hole~ down_hole bohrloch~ forage pozzo pozo sondeo busotin~ vrtin~ odwier~ kuyu скважин~ бушотин~ γεωτρησ~"
)
ROOF = any_word(
    "roof(?:_top)? top dach~ dg toit toiture terrasse tetto copertura cubierta azotea techo cobertura dak krov~ streha "
    "strecha acoperis teto cati tak кров~ крыша покрив οροφη δωμα"
)
STOREY = any_word(
    "store?y floor level ~geschoss ~geschoß stockwerk etage niveau piano livello planta piso nivel andar verdieping "
    "kata? sprata? etaz[ae] nadstropje podlazi pietro kondygnacja etaj szint emelet спрат етаж~ этаж οροφοσ"
)
GROUND_FLOOR = any_word(
    "ground gf g erdgeschoss eg rez_de_chaussee rdc terra terreno pt baja pb terreo begane_grond prizemlj~ pritlicje "
    "prizemi parter foldszint zemin приземље партер ισογειο"
)
BASEMENT = any_word(
    "basement cellar untergeschoss keller~ ug kg sous_sol interrato sotano cave kelder podrum suteren klet piwnica "
    "subsol bodrum подрум подвал υπογειο"
)
HEIGHT = any_word(
    "height h ~hohe ~hoehe hauteur altezza altura ~hoogte visina vyska wysokosc inaltime~ ~magassag yukseklik hojd "
    "висина высота височина υψοσ"
)
MASS = any_word("mass ~masse massa masa hmotnost tomeg kutle маса масса μαζα")
UNPROCESSED = any_word(
    "un_corrected un_processed not_(?:processed|corrected) raw(?!_record_length) unkorrigiert~ unbearbeitet~ rohdaten "
    "non_(?:corrige|traite|corrett|processat|elaborat)~ brut(?:e|es|s)? (?:no|sin|nao)_(?:corregi|corrigi|procesa)~ "
    "nekorig~ neobradj?en~ nieskorygowan~ необраб~ некориг~"
)
FAULTY = any_word("clipped clipping saturated faulty malfunction~ bad_quality unreliable late_trigger~ defective")
