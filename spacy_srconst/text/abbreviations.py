"""The words that the sentence splitter knows, in lower case and without a last stop.

They are English, but for some titles and particles of the packages' languages. Every language gets
them all, so a title that is also a word, as "ir" is in Spanish, belongs in BEFORE_NAMES.
"""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Something always follows these.
LEADING = _words(
    """
    mr mrs ms messrs mme mlle dr drs prof rev hon gov sen gen col lt sgt capt cmdr adm maj cpl pvt
    supt e.g i.e eg ie cf viz vs approx incl c.f p.s
    yth dña srta sres excmo ilmo mlles mmes
    """
)

# These may end a sentence, but mostly do not.
ABBREVIATIONS = _words(
    """
    al etc inc corp co ltd bros jr sr st mt ft ave blvd rd dept univ assn natl inst govt esp resp
    jan feb apr aug sep sept oct nov dec tues thurs fri calif fla conn mich ariz colo tenn minn
    fig figs eq eqs eqn ref refs vol vols ch chap pp eds ca sp spp subsp var ibid suppl tel ext
    ph.d nos misc est lb lbs oz sq
    """
)

# These are abbreviations only before a number, or when they have a capital and a name follows.
BEFORE_NUMBERS = _words("no art sec sect tab cat op para ed mar jun jul max min ex pt")
BEFORE_NAMES = _words("rep pres fr ir dra hj jl jln bpk sdr kec kab moh sra")

# In legal citations. With a capital, these are no words or names.
CITED_ONLY = _words(
    """
    agric assocs atl bankr bd cir civ cmty cnty consol constr crim ct ctr cty dist distrib educ elec
    envtl evid hosp indem indus ins intl legis liab litig mfg mgmt mktg mun mut pharm proc prods
    regs ry sav sch serv servs sess supp telecomm transp twp
    """
)
# These are abbreviations only where more of a citation follows.
CITED = CITED_ONLY | _words(
    """
    admin ala am amend ann app ark art auth bus cal cas cert ch cl cmt comm cong const def del div
    doc ed emp eng enters equip ex exec fam fed fin ga gen haw hum id ill ind int jud kan ky la lab
    mach mar mass md med mem mil misc miss mo mont mot nat neb nev okla op ord ore pa pac para pen
    pet pl prac prob prop pub rec reg rel rep res rptr rul sec seq so soc stat stats sup super sys
    tech tex tit tr treas util va vet vt wash wis wyo
    """
)
# In lower case, these go on with a Roman number, a bracket or another word in lower case.
BEFORE_NUMERALS = _words("amend art cert ch cl cmt id seq tit")

# With a capital, these show that a sentence has begun: they are not names.
OPENERS = _words(
    """
    a after again all also although an and another any are as at because before both but by can
    despite did do does during each even every finally first for from further furthermore given had
    has have he hence her here his how however i if in indeed instead is it its later let many
    meanwhile moreover most my neither nevertheless next no nobody none not note now of on once one
    only or other our please several she similarly since so some still such that the their then
    there therefore these they this those though thus to today two under unlike until using was we
    were what when where whereas whether which while who why with yes yet you your
    """
)

# A line that ends in one of these goes on in the next.
UNFINISHED = _words(
    """
    a an the and or but nor of in on at to for from by with without into onto about as than that
    between among through under via is are was were be been has have had my your his our their its
    , ; - – — -- ( [ / & “ ‘ ， 、 ； （ 「 『
    """
)

# Not even a chat message ends in one of these.
NEVER_LAST = _words(
    """
    a an the and or but nor of into onto than between among via my your our their
    , ; - – — -- ( [ / & “ ‘ ， 、 ； （ 「 『
    """
)
# No message starts with one of these, and each of the next is a whole one.
NEVER_FIRST = _words("of than whom whose")
REPLIES = _words(
    """
    ok okay k kk yes yeah yep yup no nope nah sure thanks thx ty please pls sorry hi hey hello bye
    lol lmao haha omg wow cool nice great fine good done brb np what why when where who how really
    """
)

# After a quotation that ends in "?" or "!", these carry the sentence on.
SPEECH_VERBS = _words(
    """
    said says asked asks cried shouted yelled replied answered whispered exclaimed called demanded
    screamed added wondered thought muttered snapped
    """
)
# So do these in Japanese, after any quotation or bracket.
PARTICLES = _words(
    """
    と って とか とは とも という といった と言う と云う として とする との っていう など
    なんて なんか の を が は に で も や へ から より
    """
)


def may_be_abbreviation(word: str) -> bool:
    return any(word in words for words in (LEADING, ABBREVIATIONS, BEFORE_NUMBERS, BEFORE_NAMES))
